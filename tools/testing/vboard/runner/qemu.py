# SPDX-License-Identifier: GPL-2.0
"""Builds QEMU with the bridge device and little else."""
import shutil
from pathlib import Path

from .cache import JOBS, VBOARD, Step, cached, files_in
from .debian import SUITE, Archive

DEVICES = ("ARM_VIRT", "ARM_V7M", "UNIMP", "VIRTIO_MMIO", "VIRTIO_BLK",
           "VIRTIO_SERIAL")
OPTIONS = (
    "--target-list=aarch64-softmmu", "--without-default-features",
    "--without-default-devices", "--with-devices-aarch64=vboard",
    "--enable-tcg", "--enable-fdt=system", "--disable-download",
    "--disable-install-blobs", "--disable-debug-info", "--disable-werror",
    "--disable-qom-cast-debug", "--python=/usr/bin/python3")
PROGRAM = "qemu-system-aarch64"


def _build(step: Step) -> None:
    source, meson = step.folder / "source", step.folder / "meson"
    with Archive(step, kinds=("deb", "deb-src")) as archive:
        archive.unpack_source(source, "qemu")
        archive.unpack(meson, "meson", "python3-pycotap")

    for path in files_in(VBOARD / "qemu"):
        shutil.copy(path, source / "hw/misc")
    with (source / "hw/misc/meson.build").open("a") as rules:
        rules.write("system_ss.add(files('bridge.c'))\n")
    (source / "configs/devices/aarch64-softmmu/vboard.mak").write_text(
        "".join(f"CONFIG_{device}=y\n" for device in DEVICES))
    # Debian strips the firmware that these rules name, and we need neither.
    for unused in ("pc-bios", "tests"):
        (source / unused / "meson.build").write_text("")

    env = {"PYTHONPATH": f"{meson}/usr/lib/python3/dist-packages"}
    step.run("./configure", *OPTIONS, cwd=source, env=env)
    step.run("ninja", JOBS, PROGRAM, cwd=source / "build", env=env)
    shutil.move(source / "build" / PROGRAM, step.folder)
    shutil.rmtree(source)
    shutil.rmtree(meson)


def program() -> Path:
    return cached("qemu", "building QEMU",
                  [SUITE, *DEVICES, *OPTIONS, *files_in(VBOARD / "qemu")],
                  _build) / PROGRAM
