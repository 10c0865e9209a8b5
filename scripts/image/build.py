"""Builds the Dockerfile with buildah on a Debian base of its own making, and tries the image.

It needs no daemon, container runtime or image registry, and leaves nothing but the archive.
"""

import ast
import json
import os
import shutil
import ssl
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ARCHIVE = ROOT / "dist" / "bucketwheel-image.tar"
BASE, IMAGE = "localhost/bucketwheel-base", "localhost/bucketwheel"
SUITE, PACKAGES = "bookworm", "ca-certificates,python-is-python3,python3-venv"
PIP_SETTINGS = ("index-url", "extra-index-url", "trusted-host", "proxy")


class Buildah:
    """With storage of its own, so that the machine's images are left alone."""

    def __init__(self, folder: Path) -> None:
        places = ["--root", str(folder / "storage"), "--runroot", str(folder / "run")]
        self._command = ["buildah", "--storage-driver", "vfs", *places]
        # Only Docker's format keeps the HEALTHCHECK.
        self._env = os.environ | {"BUILDAH_ISOLATION": "chroot", "BUILDAH_FORMAT": "docker"}

    def run(self, *arguments: str | Path) -> None:
        subprocess.run([*self._command, *arguments], env=self._env, check=True)

    def read(self, *arguments: str) -> str:
        command = [*self._command, *arguments]
        return subprocess.check_output(command, env=self._env, text=True).strip()


def make_base(buildah: Buildah, folder: Path) -> None:
    files = folder / "base.tar"
    command = ["mmdebstrap", "--variant=minbase", f"--include={PACKAGES}", SUITE, str(files)]
    subprocess.run(command, check=True)
    container = buildah.read("from", "scratch")
    buildah.run("add", "--quiet", container, files, "/")
    buildah.run("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", container)
    buildah.run("commit", "--quiet", "--rm", container, BASE)


def pip_mounts(folder: Path) -> list[str]:
    """Lends the build this machine's index and authorities. The image keeps neither."""
    listing = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    pairs = (line.split("=", 1) for line in listing.splitlines())
    # Variables are listed first, as `:env:.NAME`, and win over the files.
    given = {key.rpartition(".")[2]: ast.literal_eval(text) for key, text in reversed(list(pairs))}
    lines = [f"{name} = {' '.join(given[name].split())}" for name in PIP_SETTINGS if name in given]
    mounts = [f"--volume={folder / 'pip.conf'}:/etc/pip.conf:ro"]
    if authorities := given.get("cert") or ssl.get_default_verify_paths().cafile:
        lines.append("cert = /etc/pip.pem")
        mounts.append(f"--volume={Path(authorities).resolve()}:/etc/pip.pem:ro")
    (folder / "pip.conf").write_text("\n".join(["[global]", *lines, ""]))
    return mounts


def try_image(buildah: Buildah) -> None:
    config = json.loads(buildah.read("inspect", "--type", "image", IMAGE))["Docker"]["config"]
    container = buildah.read("from", "--pull=never", IMAGE)
    files = (Path(__file__).with_name("trial.py").resolve(), ROOT / "examples" / "month.json")
    for file in files:
        buildah.run("copy", "--quiet", "--chmod", "644", container, file, "/trial/")
    trial = ["python", "/trial/trial.py", "/trial/month.json", json.dumps(config)]
    buildah.run("run", container, "--", *trial)


def main() -> None:
    if missing := [name for name in ("buildah", "mmdebstrap") if not shutil.which(name)]:
        sys.exit(f"This needs more programs: apt-get install {' '.join(missing)}")
    if os.geteuid() != 0:
        sys.exit("Run this as root, who can give the image's files to the image's user.")
    with tempfile.TemporaryDirectory(prefix="bucketwheel-image-") as name:
        folder = Path(name)
        buildah = Buildah(folder)
        make_base(buildah, folder)
        options = ["--pull=never", f"--build-arg=BASE={BASE}", *pip_mounts(folder)]
        buildah.run("build", *options, "--tag", IMAGE, ROOT)
        try_image(buildah)
        ARCHIVE.parent.mkdir(exist_ok=True)
        ARCHIVE.unlink(missing_ok=True)
        buildah.run("push", "--quiet", IMAGE, f"docker-archive:{ARCHIVE}:{IMAGE}:latest")
    print(f"The image is in {ARCHIVE.relative_to(ROOT)}, for `docker load` or `podman load`.")


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[0]} failed with exit code {error.returncode}")
