/* SPDX-License-Identifier: GPL-2.0 */
/* How different two colours look. */
#ifndef CCDCAP_CIELAB_H
#define CCDCAP_CIELAB_H

/* The CIE's colour difference of 2000, between two colours in linear sRGB. About 1 just shows. */
double ciede2000(const double first[3], const double second[3]);

#endif
