# SPDX-License-Identifier: GPL-2.0
"""Debian's own kernels, and their headers, made to work on any Debian host."""
import shlex
import shutil
from pathlib import Path

from .cache import Failure, Step, cached
from .debian import Archive, host_architecture
from .kernel import Kernel, copy_module, module_field

# The first suite has the kernel. A second one has what that depends on.
SUITES = {"6.1": ("bookworm",), "6.12": ("trixie",),
          "newest": ("trixie-backports", "trixie")}
FLAVOURS = {"arm64": "arm64", "armhf": "armmp"}
TRIPLETS = {"arm64": "aarch64-linux-gnu", "armhf": "arm-linux-gnueabihf"}
# What the board and the driver need, unless it is built in. There is no PL022.
MODULES = ("virtio_mmio", "virtio_blk", "virtio_console", "erofs",
           "crc32c_generic", "fixed", "clk-gpio", "i2c-ocores", "regmap-spi",
           "v4l2-fwnode", "videobuf2-dma-contig", "videobuf2-vmalloc",
           "videobuf2-v4l2", "industrialio", "spi-mt65xx", "imx7-media-csi",
           "pwm-bcm2835")
# Change it with the steps below, which the cache cannot see.
RECIPE = "1"


def _parts(archive: Archive, package: str, *prefixes: str) -> list[str]:
    """What a package depends on, at any depth, among names like these."""
    found = [name for name in archive.dependencies(package)
             if name.startswith(prefixes)]
    deeper = [part for name in found
              for part in _parts(archive, name, *prefixes)]
    return list(dict.fromkeys(found + deeper))


def _use_own_libraries(step: Step) -> None:
    """The programs may need a newer C library than the host has."""
    folders = [path for top in ("usr/lib", "lib")
               for path in (step.folder / top).glob("*-linux-gnu")]
    loader, = (path for folder in folders for path in folder.glob("ld-linux*"))
    libraries = ":".join(map(str, folders))
    for path in step.folder.glob("usr/**/*"):
        if path.is_symlink() or not path.is_file() or ".so" in path.name:
            continue
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(b"\x7fELF") and loader.name.encode() in start:
            step.run("patchelf", "--force-rpath", "--set-rpath", libraries,
                     path)
            step.run("patchelf", "--set-interpreter", loader, path)


def _move_in(root: Path, headers: Path, triplet: str) -> None:
    """Points the headers at this folder, and at the compiler in it."""
    makefile = headers / "Makefile"
    makefile.write_text(makefile.read_text().replace("/usr/", f"{root}/usr/"))
    with (headers / ".kernelvariables").open("a") as variables:
        variables.write(f"override CROSS_COMPILE = {root}/usr/bin/{triplet}-\n"
                        f"override PAHOLE = {root}/usr/bin/pahole\n")
    (root / "headers").symlink_to(headers)


def _emulate_modpost(kbuild: Path, target: Path) -> None:
    """A 64-bit host's modpost has the wrong size for a 32-bit device table."""
    modpost = "scripts/mod/modpost"
    real = target / "usr/lib" / kbuild.name / f"{modpost}.real-lsb-32"
    (target / "lib").symlink_to("usr/lib")
    command = shlex.join(["qemu-arm", "-L", str(target), str(real)])
    (kbuild / modpost).write_text(f'#!/bin/sh\nexec {command} "$@"\n')


def headers(name: str, architecture: str = "arm64") -> Path:
    """A KDIR that brings the compiler which built its kernel."""
    suites, triplet = SUITES[name], TRIPLETS[architecture]

    def build(step: Step) -> None:
        if not shutil.which("patchelf"):
            raise Failure("patchelf is missing from PATH")
        with Archive(step, architecture, suites) as archive:
            archive.prefer(suites[0])
            parts = _parts(archive, f"linux-headers-{FLAVOURS[architecture]}",
                           "linux-headers-")
            needs = archive.dependencies(parts[0])
            kbuild, = (need for need in needs if "kbuild" in need)
            gcc, = (need for need in needs if need.startswith("gcc-"))
            archive.unpack(step.folder, *parts)
            if architecture == "armhf":
                archive.unpack(step.folder / "armhf", kbuild, "libc6")

        with Archive(step, host_architecture(), suites) as archive:
            archive.prefer(suites[0])
            archive.unpack(step.folder, kbuild, "pahole",
                           f"{gcc.removesuffix('-for-host')}-{triplet}",
                           dependencies=True)
        shutil.rmtree(step.folder / "usr/share")
        _use_own_libraries(step)
        _move_in(step.folder, step.folder / "usr/src" / parts[0], triplet)
        if architecture == "armhf":
            _emulate_modpost(step.folder / "usr/lib" / kbuild,
                             step.folder / "armhf")

    folder = cached(f"headers-{name}-{architecture}",
                    f"fetching Debian's {name} headers for {architecture}",
                    [RECIPE, *suites], build, takes="a minute")
    return (folder / "headers").resolve()


def release(kdir: Path) -> str:
    """What "uname -r" says in the kernel that these headers belong to."""
    return kdir.name.removeprefix("linux-headers-")


def _keep_modules(source: Path, target: Path) -> None:
    """Copies MODULES and what they depend on."""
    def key(name: str) -> str:
        return name.partition(".")[0].replace("-", "_")

    available = {key(path.name): path for path in source.rglob("*.ko*")}
    wanted = list(MODULES)
    while wanted:
        path = available.pop(key(wanted.pop()), None)
        if path:
            copy_module(path, target / path.parent.relative_to(source))
            wanted += module_field(path, "depends").split(",")


def kernel(name: str) -> Kernel:
    """The arm64 kernel that headers(name) belongs to."""
    kdir = headers(name)
    version = release(kdir)

    def build(step: Step) -> None:
        tree, package = step.folder / "tree", f"linux-image-{version}"
        with Archive(step, suites=SUITES[name]) as archive:
            archive.unpack(tree, package, *_parts(
                archive, package, *(f"linux-{part}-{version}" for part
                                    in ("base", "binary", "modules"))))
        image = next(path for path in tree.rglob("vmlinuz*")
                     if not path.is_symlink())
        image.rename(step.folder / "Image")
        home, = tree.glob(f"**/lib/modules/{version}")
        _keep_modules(home / "kernel", step.folder / version / "kernel")
        for path in home.glob("modules.*"):
            shutil.copy(path, step.folder / version)
        shutil.rmtree(tree)

    folder = cached(f"stock-{name}", f"fetching Debian's kernel {version}",
                    [RECIPE, version, *MODULES], build)
    return Kernel(name, folder / "Image", kdir, folder / version / "kernel")
