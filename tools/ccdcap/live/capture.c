// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>

#include "base/memory.h"
#include "capture.h"

/* How often the temperature and an exposure's progress are renewed */
#define TICK_MS			250
#define RETRY_MS		1000
/* A new exposure restarts the stream, which a smaller change is not worth. */
#define EXPOSURE_TOLERANCE	0.1
/* For the peak of a zoomed star, with room between them for its twinkling */
#define STAR_TOO_BRIGHT		0.9
#define STAR_BRIGHT		0.6
/* With this part of a frame clipped, what is white may be among it. */
#define CLIPPED_HIDES_WHITE	0.02

int capture_open(struct capture *capture, const char *path)
{
	struct imager *imager = &capture->imager;
	struct view *view = capture->view;
	struct exposure_range range;

	if (imager_open(imager, path))
		return -1;
	if (camera_exposure_range(&imager->claim.camera, &range)) {
		imager_close(imager);
		return -1;
	}
	capture->connected = true;
	copy_text(capture->path, sizeof(capture->path), imager->claim.camera.path);

	view_lock(view);
	view->limits = (struct limits){ imager->sensor, range.step, range.longest };
	view_unlock(view);
	return 0;
}

static void disconnect(struct capture *capture)
{
	if (capture->connected)
		imager_close(&capture->imager);
	capture->connected = false;
}

void capture_close(struct capture *capture)
{
	disconnect(capture);
	still_free(&capture->spare);
}

/*
 * The brightness does not follow the scene, so that a change of exposure or gain
 * shows. A zoomed frame has too few colours to tell what is white.
 */
static int choose_look(struct capture *capture, const struct frame *frame,
		       const struct choices *choices, struct look *look)
{
	if (look_request_apply(&capture->request, frame, look))
		return -1;
	look->sky = choices->sky;
	if (look->quality == QUALITY_USUAL)
		look->quality = QUALITY_FAST;
	if (look->sky)
		return 0;

	if (choices->automatic || !capture->brightness)
		capture->brightness = 1 / exposure_safe_level(frame);
	if (!look->brightness && !capture->meters_brightness)
		look->brightness = capture->brightness;
	if (choices->zoomed && !look->white.red)
		look->white = capture->white;
	return meter_look(frame, look);
}

static int show(struct capture *capture, const struct frame *frame, const struct choices *choices,
		double time)
{
	struct still *spare = &capture->spare, old;
	struct view *view = capture->view;
	struct look look;

	if (choose_look(capture, frame, choices, &look) || still_develop(spare, frame, &look))
		return -1;
	spare->choices = *choices;
	spare->time = time;
	if (!look.sky && !choices->zoomed && !tile_is_mono(&frame->tile) &&
	    spare->clipped < CLIPPED_HIDES_WHITE)
		capture->white = look.white;

	view_lock(view);
	old = view->still;
	view->still = *spare;
	*spare = old;
	view->stills++;
	*view->problem = '\0';
	view_announce(view);
	view_unlock(view);
	return 0;
}

static void report_progress(struct capture *capture, double temperature)
{
	const struct stream *stream = &capture->imager.stream;
	struct view *view = capture->view;

	view_lock(view);
	view->temperature = temperature;
	view->exposure = stream->exposure;
	view->elapsed = fmin(stream_waited(stream), stream->exposure);
	view_unlock(view);
}

static bool give_same_frames(const struct choices *a, const struct choices *b)
{
	return a->exposure == b->exposure && a->gain == b->gain && a->binning == b->binning &&
	       a->zoomed == b->zoomed && a->zoom_x == b->zoom_x && a->zoom_y == b->zoom_y;
}

/* A restart ends a long exposure at once, and no frame with the old settings can follow. */
static int obey_choices(struct capture *capture)
{
	struct imager *imager = &capture->imager;
	const struct choices old = capture->choices;
	struct view *view = capture->view;
	struct choices of_still = view->still.choices;
	struct shot shot;
	eventfd_t count;

	eventfd_read(view->chosen, &count);
	view_lock(view);
	capture->choices = view->choices;
	view_unlock(view);

	if (!imager->running || !give_same_frames(&old, &capture->choices)) {
		shot = choices_shot(&capture->choices, &view->limits);
		if (imager_set_level(imager, &imager->gain, capture->choices.gain) ||
		    imager_start(imager, &shot))
			return -1;
		report_progress(capture, view->temperature);
	}

	/* The stretch need not wait for the next frame. */
	if (!view->stills || of_still.sky == capture->choices.sky)
		return 0;
	of_still.sky = capture->choices.sky;
	if (give_same_frames(&of_still, &capture->choices))
		of_still.change = capture->choices.change;
	return show(capture, &view->still.frame, &of_still, view->still.time);
}

/* Metering lets the cores of stars clip, which would spoil the focus figure. */
static double longest_for_star(const struct still *still)
{
	const struct focus *focus = &still->focus;

	if (!still->choices.zoomed || !focus->star)
		return INFINITY;
	if (focus->peak > STAR_TOO_BRIGHT)
		return still->choices.exposure / 2;
	return still->choices.exposure * fmax(STAR_BRIGHT / focus->peak, 1);
}

static int follow_light(struct capture *capture, const struct frame *frame)
{
	double now = capture->choices.exposure, next;
	struct view *view = capture->view;

	if (!capture->choices.automatic)
		return 0;
	if (auto_exposure_step(&capture->automatic, frame, &next))
		return -1;
	next = fmax(fmin(next, longest_for_star(&view->still)), view->limits.shortest);

	view_lock(view);
	if (view->choices.automatic && fabs(next - now) > EXPOSURE_TOLERANCE * now)
		view->choices.exposure = next;
	view_unlock(view);
	return 0;
}

/*
 * Where development is slower than the camera, the older frames would only add
 * delay. Returns as imager_take() does.
 */
static int take_newest(struct imager *imager, struct frame *frame)
{
	struct pollfd node = { .fd = imager->stream.images.fd, .events = POLLIN };
	int result = imager_take(imager, frame);

	for (int i = 1; i < STREAM_BUFFERS && result >= 0 && poll(&node, 1, 0) > 0; i++)
		result = imager_take(imager, frame);
	return result;
}

/* The imager takes over a gain that another program has set. */
static int watch_camera(struct capture *capture)
{
	struct view *view = capture->view;

	if (!capture->imager.running)
		return 0;
	if (imager_watch(&capture->imager))
		return -1;
	view_lock(view);
	if (view->choices.gain == capture->choices.gain)
		view->choices.gain = capture->imager.gain.value;
	view_unlock(view);
	return 0;
}

static int step(struct capture *capture)
{
	struct imager *imager = &capture->imager;
	struct pollfd events[] = {
		{ .fd = imager->claim.camera.fd, .events = POLLIN },
		{ .fd = capture->view->chosen, .events = POLLIN },
	};
	struct frame frame;
	int result;

	if (watch_camera(capture) || obey_choices(capture))
		return -1;
	if (!poll(events, ARRAY_SIZE(events), TICK_MS))
		report_progress(capture, camera_temperature(&imager->claim.camera));
	if (!events[0].revents)
		return 0;

	result = take_newest(imager, &frame);
	if (result)
		return result == IMAGER_SKIPPED ? 0 : -1;
	report_progress(capture, frame.temperature);
	if (show(capture, &frame, &capture->choices,
		 imager->stream.metadata.exposure_start_ns / 1e9))
		return -1;
	return follow_light(capture, &frame);
}

static void report_problem(struct view *view, const char *problem)
{
	/* Only this thread writes the text. */
	if (!strcmp(view->problem, problem))
		return;
	if (*problem)
		warning("No frames are coming: %s", problem);
	view_lock(view);
	copy_text(view->problem, sizeof(view->problem), problem);
	view->temperature = NAN;
	view->exposure = 0;
	view_announce(view);
	view_unlock(view);
}

/* A camera that was away is good news at once. One that only failed must give a frame first. */
static void recover(struct capture *capture)
{
	char path[PATH_MAX];
	bool was_away = false;

	copy_text(path, sizeof(path), capture->path);
	report_problem(capture->view, failure());
	disconnect(capture);
	while (!caught_signal()) {
		poll(NULL, 0, RETRY_MS);
		if (!capture_open(capture, path))
			break;
		was_away = true;
		report_problem(capture->view, failure());
	}
	if (was_away && capture->connected)
		report_problem(capture->view, "");
}

void capture_run(struct capture *capture)
{
	while (!caught_signal())
		if (step(capture) && !caught_signal())
			recover(capture);
}
