# SPDX-License-Identifier: GPL-2.0
"""Cross-compiles the ccdcap command and the GStreamer element."""
import os
import shutil
from pathlib import Path

from .cache import JOBS, TOP, Step, cached, compiler_cache, files_in
from .debian import SUITE, Archive

SOURCE = TOP / "tools/ccdcap"
UAPI = TOP / "drivers/media/platform/ccdcap/uapi"
PACKAGES = ("libc6-dev", "libpng-dev", "libtiff-dev", "libcfitsio-dev",
            "libjpeg-dev", "zlib1g-dev", "libdeflate-dev",
            "libgstreamer1.0-dev", "libgstreamer-plugins-base1.0-dev")
LIBRARIES = "usr/lib/aarch64-linux-gnu"
KEPT = ("usr/include", "usr/share/pkgconfig", LIBRARIES)
UNUSED = ("libLLVM*", "libz3*", "libgallium*", "dri", "perl*")


def _build_sysroot(step: Step) -> None:
    tree = step.folder / "tree"
    with Archive(step) as archive:
        archive.unpack(tree, *PACKAGES, dependencies=True)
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


def sysroot() -> Path:
    """Headers and libraries that match the guest's."""
    return cached("sysroot", "fetching the guest's development files",
                  [SUITE, *PACKAGES, *KEPT, *UNUSED], _build_sysroot)


def make_variables() -> list[str]:
    """What tools/ccdcap/Makefile needs in order to build for the guest."""
    return ["CC=aarch64-linux-gnu-gcc", "AR=aarch64-linux-gnu-ar",
            f"SYSROOT={sysroot()}", "CFLAGS=-O2", "CPPFLAGS=", "LDFLAGS="]


def installed() -> Path:
    """Holds bin/ccdcap and lib/gstreamer-1.0/libgstccddevelop.so."""
    variables = make_variables()

    def build(step: Step) -> None:
        objects = step.folder / "objects"
        step.run("make", JOBS, "-C", SOURCE, *variables, f"O={objects}",
                 "DESTDIR=", f"PREFIX={step.folder}",
                 f"LIBDIR={step.folder}/lib", "install",
                 env=compiler_cache(TOP))
        shutil.rmtree(objects)

    return cached("tools", "building the ccdcap tools for the guest",
                  [*variables, *files_in(SOURCE, UAPI)], build)
