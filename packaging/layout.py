"""Name the folders that a build reads and writes."""

from pathlib import Path

from betaform import __version__

VERSION = __version__
ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build", ROOT / "dist"
BUNDLE = DIST / "betaform"
RESOURCES = ROOT / "resources" / "betaform_resources"
ICON = RESOURCES / "icons" / "betaform.svg"
