# SPDX-License-Identifier: GPL-2.0
"""The command line of tools/testing/vboard/run."""
import argparse
import shlex
import shutil
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NoReturn

from . import (boot, debian, devicetree, initramfs, kernel, project, qemu,
               rootfs, scene, stock, tools)
from .cache import VBOARD, Failure, root, say
from .forward import Forwarder

FAILED = 125
DEBUG_ARGUMENTS = "cma=96M dma_debug_entries=4096 rcupdate.rcu_self_test=0"
RECEIVERS = ("axi", "spi", "imx7-csi")
AFES = ("ad9945", "ad9826")
TOOLS = ("make", "cpp", "g++", "aarch64-linux-gnu-gcc", "verilator", "dtc",
         "fdtget", "fdtoverlay", "mkfs.erofs", "apt-get")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(message)


def port(text: str) -> int:
    if not 0 < int(text) < 65536:
        raise ValueError
    return int(text)


def parse() -> argparse.Namespace:
    parser = Parser(
        prog="run", usage="%(prog)s [OPTION]... -- COMMAND [ARG]...",
        allow_abbrev=False,
        description="Runs COMMAND on the virtual board, where the camera is "
        "/dev/video0, and exits with its status. Without COMMAND, gives a "
        f"shell. Status {FAILED} means that the board itself failed.")
    add = parser.add_argument
    add("--sensor", default="icx429akl", metavar="NAME",
        help=f"{', '.join(scene.SIZES)} (default %(default)s)")
    add("--bus", choices=("spi", "i2c"),
        help="the timing core's control bus (default spi; with --kernel, i2c)")
    add("--receiver", choices=RECEIVERS, default=RECEIVERS[0],
        help="what takes the pixel bus (default %(default)s)")
    add("--afe", choices=AFES, default=AFES[0],
        help="the front end (default %(default)s)")
    add("--cooler", action="store_true",
        help="a Peltier element on a PWM, and a thermometer")
    add("--scene", type=Path, metavar="FILE",
        help="PNG, JPEG, PPM or PGM (default: a photograph)")
    add("--ideal", action="store_true", help="no noise, smear or dark signal")
    add("--out", type=Path, metavar="DIR",
        help="receives what the guest left in /out")
    add("--in", type=Path, metavar="DIR", dest="inputs",
        help="appears as /in in the guest")
    add("--cpus", type=int, choices=range(1, 9), default=2, metavar="N",
        help="guest CPUs (default %(default)s)")
    add("--debug", action="store_true",
        help="KASAN, UBSAN, lockdep, kmemleak and DMA debugging")
    add("--realtime", action="store_true",
        help="wall-clock time and truly parallel CPUs")
    add("--forward", type=port, action="append", default=[], metavar="PORT",
        help="join that TCP port of the host's loopback to the guest's")
    add("--vcd", type=Path, metavar="FILE", help="the sensor's pins")
    add("--events", type=Path, metavar="FILE",
        help="pulses, rails and triggers, as lines of text")
    add("--cameras", type=int, choices=(1, 2), default=1,
        help="the first one's sync output triggers the second")
    add("--set", action="append", default=[], metavar="NAME=VALUE",
        help="a setting of the board model")
    add("--dts", type=Path, metavar="FILE",
        help="device-tree source to add to the board's overlay")
    add("--driver", type=Path, metavar="DIR", default=project.DRIVERS,
        help="another copy of the drivers folder")
    add("--gateware", type=Path, metavar="DIR", default=project.GATEWARE,
        help="another copy of tools/gateware")
    add("--bindings", type=Path, metavar="DIR", default=devicetree.BINDINGS,
        help="another copy of dt-bindings, for its overlays")
    add("--tools", type=Path, metavar="DIR", default=tools.SOURCE,
        help="another copy of tools/ccdcap")
    add("--image", choices=tuple(rootfs.IMAGES), default="standard",
        help="the guest's programs: small has only v4l-utils, full adds "
        "INDI, libcamera and motion, and opencv adds Python and OpenCV "
        "(default %(default)s)")
    add("--kernel", choices=tuple(stock.SUITES),
        help="one of Debian's stock kernels")
    add("--modules", type=Path, metavar="DIR",
        help="load the modules below DIR, and build none")
    add("--model", type=Path, metavar="FILE",
        help="load this board.so, and build none")
    add("--no-tools", action="store_true",
        help="leave out the ccdcap command and the GStreamer element")
    add("--build-only", action="store_true", help="stop before booting")
    add("--timeout", type=float, default=1800, metavar="SECONDS",
        help="for COMMAND, in host time (default %(default)s)")
    add("command", nargs="*", help=argparse.SUPPRESS)
    options = parser.parse_args()

    options.sensor = options.sensor.lower()
    if options.sensor not in scene.SIZES:
        raise Failure(f"unknown sensor {options.sensor}; "
                      f"choose from {', '.join(scene.SIZES)}")
    for folder in (options.inputs, options.driver, options.modules,
                   options.bindings, options.tools):
        if folder and not folder.is_dir():
            raise Failure(f"{folder} is not a folder")
    if options.kernel and options.debug:
        raise Failure("--debug has its own kernel; leave out --kernel")
    if options.kernel and options.bus == "spi":
        raise Failure("Debian's kernels have no driver for the board's SPI "
                      "controller; use --bus i2c")
    if options.model and not options.model.is_file():
        raise Failure(f"{options.model} is not a file")
    if not (options.gateware / "timing").is_dir():
        raise Failure(f"{options.gateware} is not a copy of tools/gateware")
    options.bus = options.bus or ("i2c" if options.kernel else "spi")
    return options


def module_files(folder: Path) -> list[Path]:
    found = sorted([*folder.rglob("*.ko"), *folder.rglob("*.ko.xz")])
    if not found:
        raise Failure(f"{folder} holds no modules")
    return found


def model_settings(options: argparse.Namespace) -> dict[str, str]:
    settings = {"sensor": options.sensor, "scene": "scene",
                "breaches": "breaches.log", "cameras": str(options.cameras),
                "ideal": str(int(options.ideal)),
                "realtime": str(int(options.realtime))}
    if options.receiver != RECEIVERS[0]:
        settings["receiver"] = options.receiver
    if options.afe != AFES[0]:
        settings["afe"] = options.afe
    if options.cooler:
        settings["cooler"] = "1"
    for name in ("vcd", "events"):
        path = getattr(options, name)
        if path:
            path.write_text("")
            settings[name] = str(path.resolve())
    return settings


def run(options: argparse.Namespace, work: Path) -> int:
    # All that can be wrong with the user's input shows before a long build.
    for tool in TOOLS:
        if not shutil.which(tool):
            raise Failure(f"{tool} is missing from PATH")
    additions = options.dts.read_text("utf-8-sig") if options.dts else None
    prebuilt = module_files(options.modules) if options.modules else None
    driver = project.driver_sources(options.driver)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    forwarder = Forwarder(options.forward) if options.forward else None
    settings = model_settings(options)
    if options.scene:
        settings["scene_kind"] = scene.convert(options.scene, options.sensor,
                                               work / "scene")

    if not any(root().glob("qemu-*/.done")):
        say(f"setting up the virtual board in {root()}, once; on two cores "
            f"that takes about {2 if options.kernel else 6} minutes")
    if options.image == "full":
        debian.install("vboard-full")

    # Downloads leave cores idle that a compiler can use.
    with ThreadPoolExecutor() as pool:
        building_qemu = pool.submit(qemu.command)
        building_rootfs = pool.submit(rootfs.folder, options.image)
        building_model = pool.submit(
            lambda: options.model or project.board_model(options.gateware))
        if not options.scene:
            settings["scene_kind"] = scene.convert(
                scene.photograph(), options.sensor, work / "scene")
        linux = (stock.kernel(options.kernel) if options.kernel
                 else kernel.built(options.debug))
        modules = (project.prebuilt_modules(linux, prebuilt) if prebuilt
                   else project.modules(linux, driver))
    system, model = building_rootfs.result(), building_model.result()

    (work / "command").write_text(shlex.join(options.command))
    contents = {"init": VBOARD / "guest/init", "command": work / "command",
                "bin/busybox": system / "busybox",
                "lib/modules": modules,
                "vboard/bin": project.guest_programs()}
    if not options.no_tools and options.image != "small":
        contents["opt"] = tools.installed(options.tools)
        if options.image == "full" and tools.INDI.is_dir():
            contents["indi"] = tools.indi_driver()
    if options.inputs:
        contents["in"] = options.inputs
    initramfs.write(work / "initramfs", contents)

    # The time that KASAN and kmemleak take grows with the memory.
    memory, arguments = ("384", DEBUG_ARGUMENTS) if options.debug else (
        "1536", "cma=320M")
    machine = [*building_qemu.result(), "-M", "virt,gic-version=2",
               "-cpu", "cortex-a53", "-smp", str(options.cpus), "-m", memory,
               "-nodefaults", "-display", "none", "-no-reboot",
               "-global", "virtio-mmio.force-legacy=false"]
    parts = {kind: getattr(options, kind)
             for kind in ("sensor", "bus", "receiver", "afe")}
    if options.cooler:
        parts["cooler"] = "fitted"
    tree = devicetree.build(work, machine, parts, options.cameras,
                            options.bindings, additions)
    hardware = devicetree.hardware(tree)
    # In real time the board's clock falls behind the driver's waits.
    if not options.realtime:
        hardware |= devicetree.ramps(tree, options.cameras)
    lines = [f"{name}={value}" for name, value
             in (settings | hardware).items()]
    (work / "settings").write_text("\n".join(lines + options.set) + "\n")
    (work / "usr.erofs").symlink_to(system / "usr.erofs")
    if options.build_only:
        return 0

    if forwarder:
        arguments += " vboard_forward=1"
    clock = (["-accel", "tcg,thread=multi"] if options.realtime
             else ["-icount", "shift=0,sleep=off"])
    boot.run_qemu(
        [*machine, *clock, "-kernel", str(linux.image), "-dtb", str(tree),
         "-initrd", "initramfs",
         "-append", f"console=ttyAMA0 loglevel=5 panic=-1 {arguments}",
         "-drive", "if=none,id=usr,format=raw,readonly=on,file=usr.erofs",
         "-device", "virtio-blk-device,drive=usr"],
        qemu.environment(model.resolve(), work / "settings",
                         paced=bool(forwarder) and not options.realtime),
        work, not options.command,
        options.timeout if options.command else None, forwarder)
    if options.out:
        boot.copy_out(work, options.out)
    return boot.verdict(work)


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        options = parse()
        with tempfile.TemporaryDirectory(prefix="vboard-") as work:
            return run(options, Path(work))
    except (Failure, OSError, UnicodeError) as error:
        say(str(error))
    except KeyboardInterrupt:
        say("interrupted")
    return FAILED


if __name__ == "__main__":
    sys.exit(main())
