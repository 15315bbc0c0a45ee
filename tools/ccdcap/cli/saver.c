// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "saver.h"

/* The backlog's limits. Its memory is in use only while frames wait. */
#define BACKLOG_BYTES	(128 << 20)
#define BACKLOG_FRAMES	1000
/* So many waiting frames are more than a slow moment of the disk. */
#define FAR_BEHIND	8

/* A series passes over names that are taken, so that a second run adds to the first. */
static void next_name(struct saver *saver, char name[PATH_MAX])
{
	const char *extension = strrchr(saver->path, '.');

	do {
		snprintf(name, PATH_MAX, "%.*s-%04d%s", (int)(extension - saver->path), saver->path,
			 ++saver->serial, extension);
	} while (!access(name, F_OK));
}

static void name_ser(struct saver *saver, const struct frame *description)
{
	if (access(saver->path, F_OK)) {
		copy_text(saver->ser.path, PATH_MAX, saver->path);
	} else {
		next_name(saver, saver->ser.path);
		warning("%s exists, so the frames go into %s.", saver->path, saver->ser.path);
	}
	if (saver->output->layout == LAYOUT_USUAL && !ser_names_tile(&description->tile))
		warning("SER has no name for this mosaic, so other programs show it in grey; %s",
			"--rgb gives colour.");
}

static int add_to_ser(struct saver *saver, struct frame *frame)
{
	struct output *output = saver->output;

	/* SER holds what FITS would: the mosaic, or linear colour. */
	if (output_prepare(output, FILE_FITS, frame))
		return -1;
	return ser_add(&saver->ser, frame, output->layout == LAYOUT_RGB ? &output->look : NULL);
}

static bool gets_best_unasked(const struct output *output, int type, const struct frame *frame)
{
	if (output->request.look.quality != QUALITY_USUAL || output->request.look.sky)
		return false;
	if (type == FILE_DNG)
		return output->layout == LAYOUT_RGB ||
		       (output->layout == LAYOUT_USUAL && !tile_is_mono(&frame->tile) &&
			!tile_bayer_order(&frame->tile));
	return type == FILE_PNG || type == FILE_JPEG;
}

/* A picture from the fast development is better than none. @waiting frames come after this one. */
static void choose_quality(struct saver *saver, int waiting, const char *name)
{
	bool rest_fits = saver->count - saver->saved <= saver->capacity;

	if (!waiting)
		saver->hurrying = false;
	else if (!rest_fits && waiting >= clamp_int(saver->capacity / 2, 1, FAR_BEHIND))
		saver->hurrying = true;
	saver->output->look.quality = saver->hurrying ? QUALITY_FAST : QUALITY_USUAL;

	if (saver->hurrying && !saver->told_hurry)
		warning("%s: the best development cannot keep up, so the fast one helps out; %s",
			name, "--quality chooses one for all frames.");
	saver->told_hurry |= saver->hurrying;
}

static int save_file(struct saver *saver, const char *name, struct frame *frame, int waiting)
{
	struct output *output = saver->output;
	int type = file_type_by_name(name);

	if (gets_best_unasked(output, type, frame))
		choose_quality(saver, waiting, name);
	/* The brightness of a first frame at night would make the morning white. */
	if (saver->follows_light && !file_is_linear(type, output->layout))
		output->look.brightness = output->request.look.brightness;
	return output_save(output, name, frame);
}

static void report(const char *name, const struct frame *frame)
{
	char temperature[32] = "";

	if (!isnan(frame->temperature))
		snprintf(temperature, sizeof(temperature), ", %.1f C", frame->temperature);
	printf("%s: %dx%d, %.4g s, gain %d, frame %d%s\n", name, frame->width, frame->height,
	       frame->exposure, frame->gain, frame->sequence, temperature);
	fflush(stdout);
}

static int save(struct saver *saver, struct frame *frame, int waiting)
{
	const char *name = *saver->ser.path ? saver->ser.path : saver->path;
	char numbered[PATH_MAX];

	if (saver->numbered && !*saver->ser.path) {
		next_name(saver, numbered);
		name = numbered;
	}
	if (frame->last_exposure)
		warning("%s: a late readout left its fields exposed for %.4g s and %.4g s.",
			name, frame->exposure, frame->last_exposure);
	if (calibration_apply(saver->calibration, frame))
		return -1;
	if (*saver->ser.path ? add_to_ser(saver, frame) : save_file(saver, name, frame, waiting))
		return -1;

	saver->saved++;
	if (!flag_value(saver->output->arguments, "quiet"))
		report(name, frame);
	return 0;
}

/* Returns how many frames wait behind the one that it gives, or -1 after the last. */
static int take(struct saver *saver, struct frame *frame)
{
	int waiting;

	pthread_mutex_lock(&saver->lock);
	while (saver->taken == saver->added && !saver->closing)
		pthread_cond_wait(&saver->changed, &saver->lock);
	waiting = saver->added - saver->taken - 1;
	if (waiting >= 0)
		*frame = saver->backlog[saver->taken++ % saver->capacity];
	pthread_cond_broadcast(&saver->changed);
	pthread_mutex_unlock(&saver->lock);
	return waiting;
}

static void note_failure(struct saver *saver)
{
	pthread_mutex_lock(&saver->lock);
	if (!*saver->failure)
		copy_text(saver->failure, sizeof(saver->failure), failure());
	pthread_mutex_unlock(&saver->lock);
}

static void *work(void *context)
{
	struct saver *saver = context;
	struct frame frame;
	int waiting;

	ignore_interruptions();
	while ((waiting = take(saver, &frame)) >= 0) {
		if (!*saver->failure && save(saver, &frame, waiting))
			note_failure(saver);
		frame_free(&frame);
	}
	if (ser_close(&saver->ser))
		note_failure(saver);
	return NULL;
}

int saver_start(struct saver *saver, const struct frame *description)
{
	int frame_size = sizeof(uint16_t) * description->width * description->height, error;

	if (ser_is_named(saver->path))
		name_ser(saver, description);
	saver->capacity = clamp_int(BACKLOG_BYTES / frame_size, 1, BACKLOG_FRAMES);
	saver->backlog = allocate(saver->capacity * sizeof(*saver->backlog));
	if (!saver->backlog)
		return -1;

	pthread_mutex_init(&saver->lock, NULL);
	pthread_cond_init(&saver->changed, NULL);
	error = pthread_create(&saver->thread, NULL, work, saver);
	if (error) {
		free(saver->backlog);
		return fail("cannot start a thread: %s", strerror(error));
	}
	return 0;
}

int saver_add(struct saver *saver, struct frame *frame)
{
	pthread_mutex_lock(&saver->lock);
	while (saver->added - saver->taken == saver->capacity) {
		if (!saver->told_full)
			warning("Saving cannot keep up, so the series will have gaps.");
		saver->told_full = true;
		pthread_cond_wait(&saver->changed, &saver->lock);
	}
	saver->backlog[saver->added++ % saver->capacity] = *frame;
	pthread_cond_broadcast(&saver->changed);
	pthread_mutex_unlock(&saver->lock);

	*frame = FRAME_INIT;
	return saver_check(saver);
}

int saver_check(struct saver *saver)
{
	int error = 0;

	pthread_mutex_lock(&saver->lock);
	if (*saver->failure)
		error = fail("%s", saver->failure);
	pthread_mutex_unlock(&saver->lock);
	return error;
}

int saver_finish(struct saver *saver)
{
	pthread_mutex_lock(&saver->lock);
	if (saver->added - saver->taken > 1 && caught_signal())
		warning("Saving the %d frames that still wait.", saver->added - saver->taken);
	saver->closing = true;
	pthread_cond_broadcast(&saver->changed);
	pthread_mutex_unlock(&saver->lock);

	pthread_join(saver->thread, NULL);
	free(saver->backlog);
	return saver_check(saver);
}
