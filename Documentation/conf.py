# SPDX-License-Identifier: GPL-2.0
project = "ccdcap"
html_show_copyright = False
highlight_language = "none"
