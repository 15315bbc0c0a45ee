// SPDX-License-Identifier: GPL-2.0
/* The options that snap and develop share. */
#include <sys/stat.h>

#include "command.h"
#include "files.h"

int check_output(const char *output, const char *input)
{
	struct stat in, out;

	if (!output)
		return fail("give the output file with -o");
	if (input && !stat(input, &in) && !stat(output, &out) &&
	    in.st_dev == out.st_dev && in.st_ino == out.st_ino)
		return fail("%s: the output would replace an input", output);
	return file_type_by_name(output) < 0 ? -1 : 0;
}
