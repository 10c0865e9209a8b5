#!/usr/bin/env bash
# Rewrites constraints.txt with the versions in .venv.
set -euo pipefail
cd "$(dirname "$0")/.."
.venv/bin/pip list --format=freeze --exclude-editable --exclude pip --exclude setuptools > constraints.txt
