/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Bits of ccdcap,inverted-pins: the same as in the core's INVERT register */
#ifndef _DT_BINDINGS_CCDCAP_H
#define _DT_BINDINGS_CCDCAP_H

#define CCDCAP_PIN_XV		0x0001
#define CCDCAP_PIN_XSG		0x0002
#define CCDCAP_PIN_XSUB		0x0004
#define CCDCAP_PIN_H		0x0008
#define CCDCAP_PIN_RG		0x0010
#define CCDCAP_PIN_SAMPLE	0x0020
#define CCDCAP_PIN_DATACLK	0x0040
#define CCDCAP_PIN_CLPOB	0x0080
#define CCDCAP_PIN_PBLK		0x0100
#define CCDCAP_PIN_AMP_LOW	0x0200
#define CCDCAP_PIN_SHUTTER	0x0400
#define CCDCAP_PIN_SUB_BIAS	0x0800
#define CCDCAP_PIN_STROBE	0x1000
#define CCDCAP_PIN_SYNC		0x2000

#endif
