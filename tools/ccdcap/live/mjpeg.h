/* SPDX-License-Identifier: GPL-2.0 */
/* The pictures as one endless response, for video players. */
#ifndef CCDCAP_MJPEG_H
#define CCDCAP_MJPEG_H

#include <microhttpd.h>

#include "view.h"

#define MJPEG_BOUNDARY	"ccdcap-picture"
#define MJPEG_TYPE	"multipart/x-mixed-replace; boundary=" MJPEG_BOUNDARY

/* The client gets the newest picture whenever it has taken the last. */
struct MHD_Response *mjpeg_response(struct view *view, struct MHD_Connection *connection);

#endif
