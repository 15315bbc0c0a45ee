// SPDX-License-Identifier: GPL-2.0
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "cli/json.h"
#include "view.h"

int view_open(struct view *view)
{
	*view = (struct view){
		.lock = PTHREAD_MUTEX_INITIALIZER, .news = PTHREAD_COND_INITIALIZER,
		.chosen = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), .serial = 1, .temperature = NAN,
	};
	return view->chosen < 0 ? fail_errno("the live view") : 0;
}

void view_close(struct view *view)
{
	still_free(&view->still);
	close(view->chosen);
}

void view_lock(struct view *view)
{
	pthread_mutex_lock(&view->lock);
}

void view_unlock(struct view *view)
{
	pthread_mutex_unlock(&view->lock);
}

void view_announce(struct view *view)
{
	view->serial++;
	pthread_cond_broadcast(&view->news);
}

void view_wait(struct view *view, const unsigned int *counter, unsigned int seen)
{
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_sec++;
	while (*counter == seen && !view->closing)
		if (pthread_cond_clockwait(&view->news, &view->lock, CLOCK_MONOTONIC, &until))
			break;
}

static void write_binning(const char *key, int binning)
{
	char name[FRAME_TEXT_SIZE];

	snprintf(name, sizeof(name), "%dx%d", camera_binnings[binning].columns,
		 camera_binnings[binning].rows);
	json_text(key, name);
}

static void write_settings(const struct choices *choices, const struct limits *limits)
{
	json_open("settings", '{');
	json_number("change", choices->change);
	json_bool("automatic", choices->automatic);
	json_number("exposure", choices->exposure);
	json_number("gain", choices->gain);
	json_number("decibels", gain_decibels(&limits->sensor, choices->gain));
	write_binning("binning", choices->binning);
	json_bool("sky", choices->sky);
	json_bool("zoomed", choices->zoomed);
	json_close('}');

	json_open("limits", '{');
	json_number("shortest", limits->shortest);
	json_number("longest", limits->longest);
	json_number("gain", gain_code_max(&limits->sensor));
	json_open("binnings", '[');
	for (int i = 0; i < CAMERA_BINNINGS; i++)
		write_binning(NULL, i);
	json_close(']');
	json_close('}');
}

/* Places count photosites from the first effective one, whatever the binning. */
static void write_still(const struct still *still, unsigned int number)
{
	const struct frame *frame = &still->frame;

	json_open("frame", '{');
	json_number("number", number);
	json_number("change", still->choices.change);
	json_number("time", still->time);
	json_number("exposure", frame->exposure);
	json_number("gain", frame->gain);
	json_number("width", frame->width);
	json_number("height", frame->height);
	json_bool("zoomed", still->choices.zoomed);
	json_bool("mirrored_x", still->flip & FLIP_HORIZONTAL);
	json_bool("mirrored_y", still->flip & FLIP_VERTICAL);

	json_open("region", '{');
	json_number("left", frame->left);
	json_number("top", frame->top);
	json_number("width", frame->width * frame->binning_x);
	json_number("height", frame->height * frame->binning_y);
	json_close('}');

	json_open("focus", '{');
	json_bool("star", still->focus.star);
	json_number("value", still->focus.value);
	if (still->focus.star) {
		json_number("x", frame->left + still->focus.x * frame->binning_x);
		json_number("y", frame->top + still->focus.y * frame->binning_y);
		json_bool("clipped", still->focus.peak >= 1);
	}
	json_close('}');

	json_number("clipped", still->clipped);
	json_open("histogram", '[');
	for (int i = 0; i < HISTOGRAM_BARS; i++)
		json_number(NULL, still->histogram[i]);
	json_close(']');
	json_close('}');
}

void view_write_status(const struct view *view, FILE *file)
{
	json_use(file);
	json_open(NULL, '{');
	json_number("version", JSON_VERSION);
	json_number("serial", view->serial);
	json_text("sensor", view->limits.sensor.sensor);
	json_text("problem", view->problem);
	json_number("temperature", view->temperature);
	write_settings(&view->choices, &view->limits);
	if (view->exposure) {
		json_open("progress", '{');
		json_number("exposure", view->exposure);
		json_number("elapsed", view->elapsed);
		json_close('}');
	}
	if (view->stills)
		write_still(&view->still, view->stills);
	json_close('}');
	json_use(NULL);
}
