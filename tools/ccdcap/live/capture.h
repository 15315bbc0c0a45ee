/* SPDX-License-Identifier: GPL-2.0 */
/* The camera's side of the live view: it obeys the choices and develops the frames. */
#ifndef CCDCAP_CAPTURE_H
#define CCDCAP_CAPTURE_H

#include "cli/exposure.h"
#include "cli/look.h"
#include "view.h"

/**
 * struct capture - a camera that feeds a view. The caller fills the first four.
 * @view: where the choices come from and the stills go
 * @request: how to develop, but for the sky stretch
 * @meters_brightness: the brightness is to follow the scene
 * @automatic: the state of automatic exposure
 * @path: the video node, at which a lost camera is sought again
 * @connected: @imager is open
 * @imager: the camera
 * @choices: those that it runs with
 * @white: the white balance of the last whole frame that told it
 * @brightness: as in struct look
 * @spare: the still that the view does not have
 */
struct capture {
	struct view *view;
	struct look_request request;
	bool meters_brightness;
	struct auto_exposure automatic;
	char path[PATH_MAX];
	bool connected;
	struct imager imager;
	struct choices choices;
	struct white white;
	double brightness;
	struct still spare;
};

/* Gives the view the camera's limits. With a NULL @path, opens the first CCD. */
int capture_open(struct capture *capture, const char *path);
/* Runs until a signal comes. Trouble with the camera goes to the view, and is retried. */
void capture_run(struct capture *capture);
void capture_close(struct capture *capture);

#endif
