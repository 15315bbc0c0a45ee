# SPDX-License-Identifier: GPL-2.0
"""Prints the frame rates and the memory of ccdcap live, in the guest's time.
Documentation/live.rst has the method."""
import tempfile
from pathlib import Path

from harness.board import boot
from harness.link import RECEIVER
from harness.sensors import ICX076, ICX429

from .report import show

FRAMES = 10_000
WARM_FRAMES = 500
STALLED_FRAMES = 500
# A leak of one smallest allocation a frame would exceed it.
GROWTH_KIB = 256

CLIENT = r"""
get() { wget -qO- "http://127.0.0.1:8080/$1"; }
member() { sed -n "s/^ *\"$1\": \([0-9.]*\).*/\1/p" /tmp/status; }
choose() {
    wget -qO /tmp/status --post-data= "http://127.0.0.1:8080/settings?$1"
    # The settings' count of changes, and the frame's
    until next_frame && [ -n "$(member change | uniq -d)" ]; do :; done
}
next_frame() {
    last=$(member number)
    while get "status?after=$(member serial)" >/tmp/next &&
          mv /tmp/next /tmp/status && [ "$(member number)" = "$last" ]; do :
    done
}
start() {
    ccdcap live -q -e 5ms &
    server=$!
    until get status >/tmp/status 2>/dev/null; do sleep 0.1; done
}
now() { cut -d' ' -f1 /proc/uptime; }
"""


def readings(folder: Path, shell: str, *options: object,
             sensor: str) -> dict[str, float]:
    said = boot(folder, CLIENT + shell, *options, sensor=sensor, tools=True,
                events=False, timeout=3000).stdout
    return {name: float(value) for name, value
            in map(str.split, said.splitlines())}


def rates(folder: Path) -> None:
    """The client asks as the page does: for the status, then the picture."""
    found = readings(folder, """
        rate() { echo "$1 $(echo "$2 $3 $4" | awk '{print $1 / ($3 - $2)}')"; }
        raw() {
            v4l2-ctl --stream-mmap --stream-count=$1 --silent 2>/dev/null
        }
        v4l2-ctl -c readout_mode=1 -c exposure_time_absolute=50
        v4l2-ctl -v pixelformat='Y16 ',field=any
        raw 1; a=$(now); raw 1; b=$(now); raw 9; c=$(now)
        rate camera 8 $(echo "$a $b" | awk '{print 2 * $2 - $1}') $c
        page() {
            choose "$2"; next_frame; get picture.jpg >/dev/null
            next_frame; get picture.jpg >/dev/null
            began=$(now)
            for _ in $(seq $3); do next_frame; get picture.jpg >/dev/null; done
            rate $1 $3 $began $(now)
        }
        start
        page whole zoom=off 8
        page zoomed zoom=376,291 30
        page sky-zoomed sky=on 30
        page sky-whole zoom=off 8
        """, *RECEIVER, sensor=ICX429.name)

    name = f"live, {ICX429.name} over SPI:"
    show(f"{name} v4l2-ctl's frames", found["camera"], "a second")
    for sky, label in ("", ""), ("sky-", ", sky stretch"):
        show(f"{name} the page's{label}", found[f"{sky}whole"], "a second",
             least=None if sky else 0.95 * found["camera"])
        show(f"{name} zoomed{label}", found[f"{sky}zoomed"], "a second",
             least=10)


def memory(folder: Path) -> None:
    """A player reads throughout, and the page's requests come in between."""
    found = readings(folder, f"""
        resident() {{
            awk -v name=$1 '/^RssAnon/ {{print name, $2}}' \\
                /proc/$server/status
        }}
        run() {{
            next_frame; end=$(($(member number) + $1))
            while [ "$(member number)" -lt $end ]; do
                get picture.jpg >/dev/null; get frame.fits >/dev/null
                sleep 0.25; next_frame
            done
            sleep 0.25
        }}
        start; choose 'zoom=181,246&binning=2x2&exposure=1ms'
        get stream.mjpg >/dev/null &
        run {WARM_FRAMES}; resident first
        run {FRAMES}; resident last
        sysctl -qw net.ipv4.tcp_rmem='4096 4096 4096'
        get stream.mjpg | sleep 1000 &
        run {WARM_FRAMES // 5}; resident stalled
        run {STALLED_FRAMES}; resident still-stalled
        netstat -tn 2>/dev/null | awk '$4 ~ /:8080/ && $3 > unsent {{
            unsent = $3 }} END {{print "unsent", unsent + 0}}'
        """, "--ideal", sensor=ICX076.name)

    assert found["unsent"] > 8192, "the client did not stall"
    show("live: anonymous memory, zoomed", found["first"], "KiB")
    show(f"live: its growth over {FRAMES:,} frames",
         found["last"] - found["first"], "KiB", most=GROWTH_KIB)
    show("live: a stalled client's share", found["stalled"] - found["last"],
         "KiB")
    show(f"live: growth over {STALLED_FRAMES} frames with that client",
         found["still-stalled"] - found["stalled"], "KiB", most=GROWTH_KIB)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        rates(Path(name))
        memory(Path(name))


if __name__ == "__main__":
    main()
