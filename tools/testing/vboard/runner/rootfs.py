# SPDX-License-Identifier: GPL-2.0
"""Builds the guest's read-only /usr from stock Debian packages."""
import shutil
from pathlib import Path

from .cache import Step, cached
from .debian import SUITE, Archive

LIBRARIES = "usr/lib/aarch64-linux-gnu"
SMALL = ("busybox-static", "v4l-utils")
STANDARD = (*SMALL, "ffmpeg", "gstreamer1.0-tools",
            "libgstreamer-plugins-base1.0-0", "libgudev-1.0-0",
            "libpng16-16t64", "libtiff6", "libcfitsio10t64",
            "libjpeg62-turbo", "zlib1g", "libisal2", "libmicrohttpd12t64")
FULL = (*STANDARD, "indi-bin", "libcamera-tools", "libcamera-ipa", "motion")
IMAGES = {"small": SMALL, "standard": STANDARD, "full": FULL,
          "opencv": (*STANDARD, "python3-opencv")}
# GStreamer scans every plugin at each boot, so the guest gets only a few.
PLUGIN_PACKAGES = ("gstreamer1.0-plugins-base", "gstreamer1.0-plugins-good",
                   "gstreamer1.0-plugins-bad", "gstreamer1.0-plugins-ugly",
                   "libgstreamer-plugins-bad1.0-0")
PLUGINS = ("video4linux2", "bayer", "videoconvertscale", "videorate", "png",
           "videotestsrc", "rawparse", "multifile", "deinterlace", "app",
           "jpeg", "x264", "isomp4", "videocrop", "videoparsersbad", "y4menc")
PLUGIN_LIBRARIES = ("libgstcodecparsers-1.0.so.0",)
UNUSED = ("usr/share/doc", "usr/share/man", "usr/share/locale",
          "usr/share/icons", f"{LIBRARIES}/libLLVM*", f"{LIBRARIES}/libz3*",
          f"{LIBRARIES}/libgallium*", f"{LIBRARIES}/dri")


def _add_plugins(archive: Archive, tree: Path) -> None:
    extra = tree.with_name("extra")
    archive.unpack(extra, *PLUGIN_PACKAGES)
    for name in (*(f"gstreamer-1.0/libgst{plugin}.so" for plugin in PLUGINS),
                 *PLUGIN_LIBRARIES):
        shutil.copy(extra / LIBRARIES / name, tree / LIBRARIES / name)
    shutil.rmtree(extra)


def folder(image: str = "standard") -> Path:
    """Holds usr.erofs and a static busybox."""
    packages = IMAGES[image]
    plugins = PLUGINS if "gstreamer1.0-tools" in packages else ()

    def build(step: Step) -> None:
        tree = step.folder / "tree"
        with Archive(step) as archive:
            archive.unpack(tree, *packages, dependencies=True)
            if plugins:
                _add_plugins(archive, tree)
        step.run("rm", "-rf",
                 *(path for pattern in UNUSED for path in tree.glob(pattern)))

        # Debian's maintainer scripts would make these links.
        for name in ("blas", "lapack"):
            for library in (tree / LIBRARIES).glob(f"{name}/lib{name}.so.3"):
                (tree / LIBRARIES / library.name).symlink_to(
                    f"{name}/{library.name}")

        shutil.copy(tree / "usr/bin/busybox", step.folder)
        step.run("mkfs.erofs", "--quiet", "--all-root", "-x-1", "usr.erofs",
                 tree / "usr")
        shutil.rmtree(tree)

    return cached("rootfs" if image == "standard" else f"rootfs-{image}",
                  f"fetching the guest's {image} file system",
                  [SUITE, *packages, *plugins, *UNUSED], build)
