// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <glob.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "base/error.h"
#include "base/memory.h"
#include "overrides.h"

#define FRAGMENT_VERSION	1
#define DEVICE_TREE		"/sys/firmware/devicetree/base"
#define ENDPOINT		"/of_node/port/endpoint*/"

static const struct {
	const char *name;
	size_t cells;
} properties[OVERRIDES] = {
	[PIXEL_EDGES] = { "ccdcap,pixel-edges", 12 },
	[PIPELINE_DELAY] = { "ccdcap,pipeline-delay", 1 },
	[FIRST_COLUMN] = { "ccdcap,first-column", 1 },
	[FIRST_ROW] = { "ccdcap,first-row", 1 },
	[FIELD_PARITY] = { "ccdcap,field-parity", 1 },
	[TILE_PHASE] = { "ccdcap,tile-phase", 2 },
	[SPARSE_ROWS] = { "ccdcap,sparse-rows", 4 },
};

/* Returns the number of bytes, which is zero if there is no such file. */
static size_t read_file(const char *path, void *bytes, size_t size)
{
	FILE *file = fopen(path, "rbe");

	if (!file)
		return 0;
	size = fread(bytes, 1, size, file);
	fclose(file);
	return size;
}

/* Finds the first of the files that holds exactly these bytes. */
static bool find_file(const char *pattern, const void *bytes, size_t size, char path[PATH_MAX])
{
	glob_t files = { 0 };
	char held[PATH_MAX];
	bool found = false;

	glob(pattern, GLOB_BRACE, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc && !found; i++) {
		copy_text(path, PATH_MAX, files.gl_pathv[i]);
		found = read_file(path, held, sizeof(held)) == size && !memcmp(held, bytes, size);
	}
	globfree(&files);
	return found;
}

/* The video node belongs to the capture core, whose endpoint leads to the timing core. */
static bool find_timing_node(const struct camera *camera, char node[PATH_MAX])
{
	char path[PATH_MAX];
	struct stat status;
	glob_t links = { 0 };
	uint32_t phandle;
	bool linked;

	if (fstat(camera->fd, &status))
		return false;
	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/device" ENDPOINT "remote-endpoint",
		 major(status.st_rdev), minor(status.st_rdev));
	linked = !glob(path, 0, NULL, &links) &&
		 read_file(links.gl_pathv[0], &phandle, sizeof(phandle)) == sizeof(phandle);
	globfree(&links);
	if (!linked || !find_file("/sys/bus/{spi,i2c}/devices/*" ENDPOINT "phandle", &phandle,
				  sizeof(phandle), path))
		return false;

	*strstr(path, "/port/") = '\0';
	return realpath(path, node);
}

/* A second camera has a label of its own. Some loaders keep no labels of an overlay. */
static void find_label(struct overrides *overrides, const char *node)
{
	const char *within = node + strlen(DEVICE_TREE);
	char path[PATH_MAX];

	if (!strncmp(node, DEVICE_TREE, strlen(DEVICE_TREE)) &&
	    find_file(DEVICE_TREE "/__symbols__/*", within, strlen(within) + 1, path))
		copy_text(overrides->label, sizeof(overrides->label), strrchr(path, '/') + 1);
}

static void read_property(struct overrides *overrides, enum override_id id, const char *node)
{
	size_t size = properties[id].cells * sizeof(uint32_t);
	uint32_t cells[OVERRIDE_CELLS];
	char path[2 * PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", node, properties[id].name);
	if (read_file(path, cells, size) != size)
		return;
	for (size_t i = 0; i < properties[id].cells; i++)
		overrides->of[id].cells[i] = be32toh(cells[i]);
	overrides->of[id].given = true;
}

int overrides_init(struct overrides *overrides, const struct camera *camera)
{
	struct override *of = overrides->of;
	struct v4l2_query_ext_ctrl query;
	int64_t field_order;
	struct tile tile;

	*overrides = (struct overrides){ .label = "timing0" };
	copy_text(overrides->name, sizeof(overrides->name), (const char *)camera->capability.card);
	if (camera_get_tile(camera, &tile) ||
	    camera_get(camera, V4L2_CID_CCDCAP_FIELD_ORDER, &field_order))
		return -1;

	for (int id = 0; id < OVERRIDES; id++)
		of[id].applies = true;
	of[FIELD_PARITY].applies = field_order != CCDCAP_FIELD_ORDER_SINGLE;
	of[TILE_PHASE].applies = !tile_is_mono(&tile);
	of[SPARSE_ROWS].applies = camera_has_control(camera, V4L2_CID_CCDCAP_SPARSE_GATES_ONLY,
						     &query);
	return 0;
}

int overrides_read(struct overrides *overrides, const struct camera *camera)
{
	static const enum override_id order[] = {
		PIPELINE_DELAY, FIRST_COLUMN, FIRST_ROW, FIELD_PARITY,
	};
	uint32_t nominal[ARRAY_SIZE(order)];
	char node[PATH_MAX];

	if (!find_timing_node(camera, node))
		return fail("the timing core's node cannot be read from /sys");
	find_label(overrides, node);
	for (int id = 0; id < OVERRIDES; id++)
		read_property(overrides, id, node);

	if (camera_get_array(camera, V4L2_CID_CCDCAP_NOMINAL_ORIGIN, nominal, sizeof(nominal)))
		return fail("the driver is too old to tell its defaults");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		struct override *override = &overrides->of[order[i]];

		override->nominal = nominal[i];
		if (!override->given)
			override->cells[0] = nominal[i];
	}
	return 0;
}

void override_set(struct override *override, int first_cell)
{
	override->cells[0] = first_cell;
	override->given = true;
}

void override_note(struct override *override, const char *format, ...)
{
	size_t used = strlen(override->note);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(override->note + used, sizeof(override->note) - used, format, arguments);
	va_end(arguments);
}

void override_doubt(struct overrides *overrides, enum override_id id, const char *reason)
{
	if (!overrides->of[id].applies)
		return;
	overrides->of[id].in_doubt = true;
	override_note(&overrides->of[id], "Could not tell %s: %s.\n", properties[id].name, reason);
}

void overrides_doubt_from(struct overrides *overrides, enum override_id first, const char *reason)
{
	for (int id = first; id < OVERRIDES; id++)
		override_doubt(overrides, id, reason);
}

void overrides_print(FILE *file, const struct overrides *overrides, const char *indent)
{
	for (int id = 0; id < OVERRIDES; id++) {
		const struct override *override = &overrides->of[id];
		const char *line = override->note, *end;

		for (; (end = strchr(line, '\n')); line = end + 1)
			fprintf(file, "%s/* %.*s */\n", indent, (int)(end - line), line);
		if (!override->given)
			continue;

		fprintf(file, "%s%s = <%d", indent, properties[id].name, override->cells[0]);
		for (size_t i = 1; i < properties[id].cells; i++)
			fprintf(file, id == PIXEL_EDGES && i % 2 == 0 ? "  %d" : " %d",
				override->cells[i]);
		fprintf(file, ">;\n");
	}
}

int overrides_write_fragment(FILE *file, const void *context)
{
	const struct overrides *overrides = context;

	fprintf(file, "/* ccdcap tune, fragment version %d, for an %s */\n&%s {\n",
		FRAGMENT_VERSION, overrides->name, overrides->label);
	overrides_print(file, overrides, "\t");
	fprintf(file, "};\n");
	return 0;
}

void overrides_warn_of_doubts(const struct overrides *overrides)
{
	char names[FAILURE_SIZE] = "";

	for (int id = 0; id < OVERRIDES; id++)
		if (overrides->of[id].in_doubt)
			sprintf(names + strlen(names), "%s%s", *names ? " or " : "",
				properties[id].name);
	if (*names)
		warning("Could not tell %s. The comments say why.", names);
}
