/* SPDX-License-Identifier: GPL-2.0 */
/* What an output must not replace, unless --force says so. */
#ifndef CCDCAP_GUARD_H
#define CCDCAP_GUARD_H

#include "command.h"

#define FORCE_FLAG	{ "force", 0, NULL, "replace even an input or a raw frame" }

/* Fails if @path is, by any name, one of the command's words or of its options' files. */
int guard_inputs(const struct arguments *arguments, const char *path);

/*
 * Fails if @path holds a raw frame that would be lost. @source is NULL, or the
 * one frame that the output is made of, as it was read; @intact says that the
 * output holds that frame's raw samples.
 */
int guard_raw_frame(const struct arguments *arguments, const char *path,
		    const struct frame *source, bool intact);

/* Both, for an output that holds no raw samples */
int guard_output(const struct arguments *arguments, const char *path);

#endif
