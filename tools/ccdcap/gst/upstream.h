/* SPDX-License-Identifier: GPL-2.0 */
/* The camera behind the v4l2src that feeds a pad */
#ifndef CCDCAP_UPSTREAM_H
#define CCDCAP_UPSTREAM_H

#include <gst/gst.h>

#include "camera/camera.h"

#define BAYER_16_BITS	"rggb16le, grbg16le, gbrg16le, bggr16le"
#define BAYER_12_BITS	"rggb12le, grbg12le, gbrg12le, bggr12le"

/* False unless a v4l2src on a ccdcap device feeds @sink */
bool upstream_open_camera(GstPad *sink, struct camera *camera);
/* Reorders @caps so that v4l2src keeps the camera's mode, with the deepest samples. */
void upstream_prefer_present_mode(GstPad *sink, GstCaps **caps);

#endif
