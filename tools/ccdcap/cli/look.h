/* SPDX-License-Identifier: GPL-2.0 */
/* The options that say how snap and develop render a picture. */
#ifndef CCDCAP_LOOK_H
#define CCDCAP_LOOK_H

#include "command.h"

extern const struct flag look_flags[];

enum white_source { WHITE_AS_STORED, WHITE_AUTO, WHITE_DATASHEET, WHITE_DAYLIGHT, WHITE_GIVEN };

struct look_request {
	enum white_source white_source;
	bool matrix_given;
	struct look look;
};

/* Returns the index of a flag's value in @names, or 0 if the flag is not given. */
int flag_choice(const struct arguments *arguments, const char *name, const char *const *names,
		size_t count);

int look_request_parse(const struct arguments *arguments, struct look_request *request);
int look_request_apply(const struct look_request *request, const struct frame *frame,
		       struct look *look);

/* Tells the user what is amiss with the picture that was saved as @name. */
void look_report(const char *name, const struct frame *frame, const struct look *look);

#endif
