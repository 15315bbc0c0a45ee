# SPDX-License-Identifier: GPL-2.0
"""Builds the guest kernel from Debian's source."""
import lzma
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .cache import JOBS, VBOARD, Failure, Step, cached
from .debian import SUITE, Archive

PACKAGE = "linux-source-6.12"
CROSS = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-")

# Flags that shorten the build, by the object's name. The guest needs the
# bystanders, but the driver never meets them. The benchmarks count the rest of
# the base kernel, so that stays as users would have it.
BYSTANDERS = ("block/% crypto/% net/% drivers/block/% drivers/char/% "
              "drivers/tty/% drivers/virtio/%")
# Where the debug kernel spends its time
CHECKERS = ("arch/% kernel/locking/% kernel/rcu/% kernel/stacktrace.o lib/% "
            "mm/kasan/% mm/kmemleak.o mm/slub.o")
UNCHECKED = ("UNCHECKED=-fno-sanitize=undefined,bounds-strict "
             "--param=asan-stack=0 --param=asan-instrument-reads=0 "
             "--param=asan-instrument-writes=0")
QUICK_FLAGS = {
    "base": f"$(if $(filter {BYSTANDERS},$@),-Os)",
    "debug": "-fno-schedule-insns -fno-schedule-insns2 "
             f"$(if $(filter {CHECKERS},$@),,-Os) "
             f"$(if $(filter {BYSTANDERS},$@),$(UNCHECKED))"}


@dataclass(frozen=True)
class Kernel:
    name: str
    image: Path
    headers: Path  # what "make -C" needs to build modules
    modules: Path  # a folder that holds the kernel's own *.ko files
    source: Optional[Path] = None


def module_field(module: Path, field: str) -> str:
    found = subprocess.run(["/sbin/modinfo", "-F", field, module],
                           capture_output=True, text=True)
    if found.returncode:
        raise Failure(f"{module} is not a kernel module")
    return found.stdout.strip()


def copy_module(module: Path, folder: Path) -> None:
    """The copy is not compressed, so that any kernel can load it."""
    folder.mkdir(parents=True, exist_ok=True)
    if module.suffix == ".xz":
        (folder / module.stem).write_bytes(
            lzma.decompress(module.read_bytes()))
    else:
        shutil.copy(module, folder)


def source() -> Path:
    def build(step: Step) -> None:
        package = step.folder / "package"
        with Archive(step) as archive:
            archive.unpack(package, PACKAGE)
        step.run("tar", "-I", "xz -T0", "-xf",
                 package / f"usr/src/{PACKAGE}.tar.xz")
        shutil.rmtree(package)

    return cached("linux-source", "fetching the kernel source",
                  [SUITE, PACKAGE], build) / PACKAGE


def built(debug: bool) -> Kernel:
    tree = source()
    name = "debug" if debug else "base"
    quick = (UNCHECKED,
             f"CFLAGS_KERNEL=-ftrack-macro-expansion=0 {QUICK_FLAGS[name]}")
    wanted = [line for part in ("common", name) for line in
              (VBOARD / f"kernel/{part}.config").read_text().splitlines()
              if line.startswith(("CONFIG_", "# CONFIG_"))]

    def build(step: Step) -> None:
        fragment = step.folder / "fragment.config"
        fragment.write_text("\n".join(wanted) + "\n")
        make = ("make", "-C", str(tree), f"O={step.folder}", JOBS, *CROSS,
                *quick)
        step.run(*make, f"KCONFIG_ALLCONFIG={fragment}", "allnoconfig")
        got = (step.folder / ".config").read_text().splitlines()
        lost = [line for line in wanted if line[0] != "#" and line not in got]
        if lost:
            raise Failure(f"the kernel refused {', '.join(lost)}")
        step.run(*make, "Image", "modules")
        step.run(*make, "INSTALL_MOD_PATH=installed", "DEPMOD=true",
                 "modules_install")

    title = f"building the {'debug ' if debug else ''}kernel"
    folder = cached(f"linux-{name}", title, [str(tree), *quick, *wanted],
                    build, takes=f"{12 if debug else 10} CPU-minutes")
    modules, = folder.glob("installed/lib/modules/*/kernel")
    return Kernel(name, folder / "arch/arm64/boot/Image", folder, modules,
                  tree)
