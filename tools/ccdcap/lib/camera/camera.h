/* SPDX-License-Identifier: GPL-2.0 */
/* A ccdcap video node: its controls and its format. */
#ifndef CCDCAP_CAMERA_H
#define CCDCAP_CAMERA_H

#include <limits.h>

#include "camera/front-end.h"

#define CAMERA_NODES	"/dev/video[0-9]*"

struct camera {
	int fd;
	char path[PATH_MAX];
	struct v4l2_capability capability;
};

/* With a NULL @path, opens the first CCD. */
int camera_open(struct camera *camera, const char *path);
void camera_close(struct camera *camera);

/* Returns a descriptor for the camera's metadata node. */
int camera_open_metadata(const struct camera *camera);

/* An ioctl whose failure is reported as "cannot @action" */
int camera_call(const struct camera *camera, unsigned long request, void *argument,
		const char *action);
int fail_camera(const struct camera *camera, const char *action);

/* It was unplugged or its driver was removed; then failure() says so. It must be opened anew. */
bool camera_is_gone(const struct camera *camera);

int camera_get(const struct camera *camera, uint32_t id, int64_t *value);
int camera_get_array(const struct camera *camera, uint32_t id, void *value, size_t size);
int camera_set(const struct camera *camera, uint32_t id, int value);
/* The value of a control that not every camera has, or else @absent */
int camera_get_or(const struct camera *camera, uint32_t id, int absent);
bool camera_has_control(const struct camera *camera, uint32_t id,
			struct v4l2_query_ext_ctrl *query);

/* False if the menu has no such item */
bool camera_menu_item(const struct camera *camera, uint32_t id, int index,
		      char name[FRAME_TEXT_SIZE]);

/* @text is an item's number, its name, or a start of its name. */
int camera_choose(const struct camera *camera, uint32_t id, const char *text);

int camera_get_rectangle(const struct camera *camera, uint32_t target, struct v4l2_rect *rectangle);
/* Leaves in @rectangle what the driver made of it. */
int camera_set_crop(const struct camera *camera, struct v4l2_rect *rectangle);

int camera_get_tile(const struct camera *camera, struct tile *tile);
/* The mode that reads every photosite by itself, which every sensor has */
int camera_use_frame_readout(const struct camera *camera);

int camera_get_format(const struct camera *camera, struct v4l2_pix_format *format);
/* Woven frames of 16-bit samples, in the present mode and crop */
int camera_use_words(const struct camera *camera);

struct binning {
	int columns;
	int rows;
};

#define CAMERA_BINNINGS	4

/* By enum ccdcap_binning */
extern const struct binning camera_binnings[CAMERA_BINNINGS];

/* Returns an enum ccdcap_binning, or fails. */
int camera_binning_index(struct binning binning);

/* Describes the frames that the camera would give now, without any samples. */
int camera_describe(const struct camera *camera, struct frame *frame);

/* The sensor's, in degrees Celsius, or NAN if the camera has no thermometer */
double camera_temperature(const struct camera *camera);

/* From one frame to the next, with the present exposure */
int camera_frame_seconds(const struct camera *camera, double *seconds);

/* In seconds. @step is the time of one line. */
struct exposure_range {
	double step;
	double longest;
};

int camera_exposure_range(const struct camera *camera, struct exposure_range *range);
int camera_get_exposure(const struct camera *camera, double *seconds);
int camera_set_exposure(const struct camera *camera, double seconds);

#endif
