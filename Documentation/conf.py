# SPDX-License-Identifier: GPL-2.0
import re
from pathlib import Path

project = "ccdcap"
release, = re.findall(r"^PACKAGE_VERSION=(.*)",
                      (Path(__file__).parents[1] / "dkms.conf").read_text(),
                      re.MULTILINE)
html_show_copyright = False
highlight_language = "none"
