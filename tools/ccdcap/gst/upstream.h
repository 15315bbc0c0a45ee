/* SPDX-License-Identifier: GPL-2.0 */
/* The camera behind the v4l2src that feeds a pad */
#ifndef CCDCAP_UPSTREAM_H
#define CCDCAP_UPSTREAM_H

#include <gst/gst.h>

#include "camera.h"

#define BAYER_WORDS	"rggb16le, grbg16le, gbrg16le, bggr16le"

/* False unless a v4l2src on a ccdcap device feeds @sink */
bool upstream_open_camera(GstPad *sink, struct camera *camera);
/* Reorders @caps so that v4l2src keeps the camera's mode, with 16-bit samples. */
void upstream_prefer_present_mode(GstPad *sink, GstCaps **caps);

#endif
