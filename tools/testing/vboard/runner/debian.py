# SPDX-License-Identifier: GPL-2.0
"""Fetches Debian packages without touching the host's own apt state."""
import shutil
import subprocess
from pathlib import Path

from .cache import VBOARD, Failure, Step, root

SUITE = "trixie"
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def host_architecture() -> str:
    return subprocess.check_output(["dpkg", "--print-architecture"],
                                   text=True).strip()


def install(name: str) -> None:
    """Installs one of the lists in tools/testing/packages on the host."""
    done = subprocess.run([VBOARD.parent / "packages/install", name])
    if done.returncode:
        raise Failure(f"the packages of {name}.list are missing")


def mirror() -> str:
    """The Debian mirror that the host is set up for."""
    found = subprocess.run(
        ["apt-get", "indextargets", "--format", "$(REPO_URI)",
         "Label: Debian"], capture_output=True, text=True).stdout.split()
    if not found:
        raise Failure("apt knows no Debian mirror; run apt-get update")
    return found[0]


class Archive:
    """A private apt, for one architecture, inside a step's folder."""

    def __init__(self, step: Step, architecture: str = "arm64",
                 suites: tuple[str, ...] = (SUITE,)) -> None:
        self.step = step
        self.home = step.folder / "apt"
        for folder in ("lists/partial", "archives/partial", "empty"):
            (self.home / folder).mkdir(parents=True)
        (self.home / "status").touch()
        (self.home / "sources.list").write_text("".join(
            f"deb [signed-by={KEYRING}] {mirror()} {suite} main\n"
            for suite in suites))
        self.options = [f"-o{option}" for option in (
            f"Dir::Etc::SourceList={self.home}/sources.list",
            f"Dir::Etc::SourceParts={self.home}/empty",
            f"Dir::Etc::PreferencesParts={self.home}/empty",
            f"Dir::State={self.home}",
            f"Dir::State::status={self.home}/status",
            f"Dir::Cache={self.home}",
            f"APT::Architecture={architecture}",
            f"APT::Architectures={architecture}",
            "APT::Install-Recommends=false",
            "Acquire::Retries=3",
            "Debug::NoLocking=true")]
        self.apt_get("update", "--error-on=any")

    def apt_get(self, *words: str) -> None:
        self.step.run("apt-get", *self.options, "-y", *words,
                      cwd=self.home / "archives")

    def prefer(self, suite: str) -> None:
        """Without this, apt takes a backport only when nothing else fits."""
        self.options.append(f"-oAPT::Default-Release={suite}")

    def dependencies(self, package: str) -> list[str]:
        """The names in Depends; of alternatives, the first."""
        record = subprocess.run(
            ["apt-cache", *self.options, "--no-all-versions", "show", package],
            capture_output=True, text=True).stdout
        if not record:
            raise Failure(f"Debian no longer has {package}; "
                          f"delete the headers in {root()}")
        return [entry.split()[0] for line in record.splitlines()
                if line.startswith("Depends: ")
                for entry in line.removeprefix("Depends: ").split(",")]

    def unpack(self, into: Path, *packages: str,
               dependencies: bool = False) -> None:
        """Unpack packages. No maintainer script runs."""
        if dependencies:
            self.apt_get("install", "--download-only", *packages)
        else:
            self.apt_get("download", *packages)
        into.mkdir(parents=True, exist_ok=True)
        for package in sorted((self.home / "archives").glob("*.deb")):
            self.step.run("dpkg-deb", "-x", package, into)
            package.unlink()

    def __enter__(self) -> "Archive":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.home)
