# SPDX-License-Identifier: GPL-2.0
"""Cross-compiles the ccdcap command, GStreamer element and INDI driver."""
import os
import shutil
from pathlib import Path

from .cache import JOBS, TOP, Step, cached, compiler_cache, files_in
from .debian import SUITE, Archive

SOURCE = TOP / "tools/ccdcap"
INDI = SOURCE / "indi"
UAPI = TOP / "drivers/media/platform/ccdcap/uapi"
VERSION_FILE = TOP / "dkms.conf"
# The first release's tools, which the tests build too, need libpng.
PACKAGES = ("libc6-dev", "libpng-dev", "libtiff-dev", "libcfitsio-dev",
            "libjpeg-dev", "zlib1g-dev", "libisal-dev", "libmicrohttpd-dev",
            "libgstreamer1.0-dev", "libgstreamer-plugins-base1.0-dev")
INDI_PACKAGES = ("libindi-dev", "libnova-dev", "libstdc++6")
LIBRARIES = "usr/lib/aarch64-linux-gnu"
KEPT = ("usr/include", "usr/share/pkgconfig", LIBRARIES)
UNUSED = ("libLLVM*", "libz3*", "libgallium*", "dri", "perl*")


def _build_sysroot(step: Step, packages: tuple[str, ...]) -> None:
    tree = step.folder / "tree"
    with Archive(step) as archive:
        archive.unpack(tree, *packages, dependencies=True)
    for part in KEPT:
        (step.folder / part).parent.mkdir(parents=True, exist_ok=True)
        (tree / part).rename(step.folder / part)
    for loader in (tree / "usr/lib").glob("ld-linux*"):
        loader.rename(step.folder / "usr/lib" / loader.name)
    step.run("rm", "-rf", tree,
             *(path for pattern in UNUSED
               for path in (step.folder / LIBRARIES).glob(pattern)))

    (step.folder / "lib").symlink_to("usr/lib")
    # An absolute link would lead to the host's files.
    for link in (step.folder / LIBRARIES).iterdir():
        if link.is_symlink() and link.readlink().is_absolute():
            target = step.folder / link.readlink().relative_to("/")
            link.unlink()
            link.symlink_to(os.path.relpath(target, link.parent))


def sysroot(indi: bool = False) -> Path:
    """Headers and libraries that match the guest's."""
    packages = PACKAGES + INDI_PACKAGES * indi
    return cached("sysroot" + "-indi" * indi,
                  "fetching the guest's development files",
                  [SUITE, *packages, *KEPT, *UNUSED],
                  lambda step: _build_sysroot(step, packages))


def make_variables(indi: bool = False) -> list[str]:
    """What tools/ccdcap/Makefile needs in order to build for the guest."""
    return ["CC=aarch64-linux-gnu-gcc", "AR=aarch64-linux-gnu-ar",
            f"SYSROOT={sysroot(indi)}", "CFLAGS=-O2", "CPPFLAGS=", "LDFLAGS="]


def _install(step: Step, source: Path, *words: str) -> None:
    objects = step.folder / "objects"
    step.run("make", JOBS, "-C", source, f"O={objects}", "DESTDIR=",
             f"PREFIX={step.folder}", f"LIBDIR={step.folder}/lib", *words,
             env=compiler_cache(TOP))
    shutil.rmtree(objects)


def installed(source: Path = SOURCE) -> Path:
    """Holds bin/ccdcap and lib/gstreamer-1.0/libgstccddevelop.so."""
    variables = make_variables()
    sources = [path for path in files_in(source, UAPI, VERSION_FILE)
               if not path.is_relative_to(source / INDI.name)]
    return cached("tools", "building the ccdcap tools for the guest",
                  [*variables, *sources],
                  lambda step: _install(step, source.resolve(), *variables,
                                        "install"),
                  variant=source != SOURCE)


def indi_driver() -> Path:
    """Holds bin/indi_ccdcap."""
    words = [*make_variables(indi=True), "CXX=aarch64-linux-gnu-g++",
             "CXXFLAGS=-O2", "install-indi"]
    return cached("indi", "building the INDI driver for the guest",
                  [*words, *files_in(SOURCE, UAPI, VERSION_FILE)],
                  lambda step: _install(step, INDI, *words))
