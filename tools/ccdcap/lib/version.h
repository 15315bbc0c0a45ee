/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CCDCAP_VERSION_H
#define CCDCAP_VERSION_H

#define CCDCAP_TOOLS_VERSION	"0.1.0"

#endif
