// SPDX-License-Identifier: GPL-2.0
/*
 * The GStreamer element. Caps have no way to describe CMYG, which arrives as
 * grey, so the element asks the device of the v4l2src upstream for the tile.
 */
#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "camera/stream.h"
#include "develop/develop.h"
#include "upstream.h"

#define PACKAGE			"ccdcap"
#define ASPECT			"pixel-aspect-ratio"
#define FIELD_ORDER		"field-order"

/* The scene is measured this often, and the look moves this far towards it. */
#define FRAMES_PER_SURVEY	4
#define ADAPTATION		0.25

#define ANY_SIZE \
	"width = (int) [ 1, 16384 ], height = (int) [ 1, 16384 ], " \
	"framerate = " GST_VIDEO_FPS_RANGE
#define SINK_CAPS \
	"video/x-bayer, format = { " BAYER_16_BITS ", " BAYER_12_BITS ", " \
	"rggb, grbg, gbrg, bggr }, " ANY_SIZE "; " \
	"video/x-raw, format = { GRAY16_LE, GRAY8 }, " ANY_SIZE
#define SOURCE_CAPS	"video/x-raw, format = RGBx, colorimetry = sRGB, " ANY_SIZE

enum {
	PROP_TILE = 1, PROP_BLACK_LEVEL, PROP_WHITE_RED, PROP_WHITE_BLUE, PROP_BRIGHTNESS,
	PROP_MATRIX, PROP_QUALITY,
};

static const GEnumValue qualities[] = {
	{ QUALITY_BEST, "The best development, as for stills", "best" },
	{ QUALITY_FAST, "The fast development", "fast" },
	{ 0 }
};

struct properties {
	char tile[TILE_TEXT_SIZE];
	char matrix_path[PATH_MAX];
	int black_level;
	struct look look;
};

struct ccd_develop {
	GstBaseTransform base;
	/* Guarded by the object's lock */
	struct properties properties;

	/* The streaming thread's */
	struct camera camera;
	/* Only for a front end that has an offset, and no clamp to tell black by */
	bool reads_records;
	struct queue records;
	struct ccdcap_metadata last_record;
	struct frame frame;
	bool caps_name_tile;
	bool bottom_field_first;
	/* The file that look.matrix came from */
	char matrix_path[PATH_MAX];
	struct look look;
	unsigned int frames;
};

static GstStaticPadTemplate sink_template =
	GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(SINK_CAPS));
static GstStaticPadTemplate source_template =
	GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(SOURCE_CAPS));

static GstBaseTransformClass *parent_class;

/* The range must take in zero, which means automatic. */
static double white_of(const GValue *value)
{
	return g_value_get_double(value) ? fmax(g_value_get_double(value), WHITE_MIN) : 0;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
	struct properties *properties = &((struct ccd_develop *)object)->properties;

	GST_OBJECT_LOCK(object);
	if (id == PROP_TILE)
		copy_text(properties->tile, TILE_TEXT_SIZE, g_value_get_string(value) ?: "");
	else if (id == PROP_MATRIX)
		copy_text(properties->matrix_path, PATH_MAX, g_value_get_string(value) ?: "");
	else if (id == PROP_BLACK_LEVEL)
		properties->black_level = g_value_get_int(value);
	else if (id == PROP_QUALITY)
		properties->look.quality = g_value_get_enum(value);
	else if (id == PROP_WHITE_RED)
		properties->look.white.red = white_of(value);
	else if (id == PROP_WHITE_BLUE)
		properties->look.white.blue = white_of(value);
	else
		properties->look.brightness = g_value_get_double(value);
	GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
	const struct properties *properties = &((struct ccd_develop *)object)->properties;

	GST_OBJECT_LOCK(object);
	if (id == PROP_TILE)
		g_value_set_string(value, properties->tile);
	else if (id == PROP_MATRIX)
		g_value_set_string(value, properties->matrix_path);
	else if (id == PROP_BLACK_LEVEL)
		g_value_set_int(value, properties->black_level);
	else if (id == PROP_QUALITY)
		g_value_set_enum(value, properties->look.quality);
	else if (id == PROP_WHITE_RED)
		g_value_set_double(value, properties->look.white.red);
	else if (id == PROP_WHITE_BLUE)
		g_value_set_double(value, properties->look.white.blue);
	else
		g_value_set_double(value, properties->look.brightness);
	GST_OBJECT_UNLOCK(object);
}

static GstCaps *transform_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
			       GstCaps *filter)
{
	GstCaps *formats = gst_static_pad_template_get_caps(direction == GST_PAD_SINK ?
							    &source_template : &sink_template);
	GstCaps *result = gst_caps_new_empty(), *filtered;

	for (guint i = 0; i < gst_caps_get_size(caps); i++) {
		for (guint j = 0; j < gst_caps_get_size(formats); j++) {
			const GstStructure *format = gst_caps_get_structure(formats, j);
			GstStructure *other = gst_structure_copy(gst_caps_get_structure(caps, i));

			gst_structure_set_name(other, gst_structure_get_name(format));
			gst_structure_set_value(other, "format",
						gst_structure_get_value(format, "format"));
			gst_structure_remove_fields(other, "colorimetry", "chroma-site",
						    ASPECT, NULL);
			result = gst_caps_merge_structure(result, other);
		}
	}
	filtered = gst_caps_intersect_full(result, formats, GST_CAPS_INTERSECT_FIRST);
	gst_caps_take(&result, filtered);
	gst_caps_unref(formats);

	if (filter)
		gst_caps_take(&result, gst_caps_intersect_full(filter, result,
							       GST_CAPS_INTERSECT_FIRST));
	return result;
}

/* The base class puts first whatever could pass through unchanged, so order its answer anew. */
static gboolean query(GstBaseTransform *base, GstPadDirection direction, GstQuery *question)
{
	GstCaps *caps;

	if (!parent_class->query(base, direction, question))
		return FALSE;
	if (direction == GST_PAD_SINK && GST_QUERY_TYPE(question) == GST_QUERY_CAPS) {
		gst_query_parse_caps_result(question, &caps);
		caps = gst_caps_copy(caps);
		upstream_prefer_present_mode(base->sinkpad, &caps);
		gst_query_set_caps_result(question, caps);
		gst_caps_unref(caps);
	}
	return TRUE;
}

/* v4l2src marks only its buffers, but encoders look at the caps. */
static void fixate_field_order(const struct ccd_develop *self, GstStructure *caps)
{
	const char *order = self->bottom_field_first ? "bottom-field-first" : "top-field-first";

	if (g_strcmp0(gst_structure_get_string(caps, "interlace-mode"), "interleaved"))
		return;
	if (gst_structure_has_field(caps, FIELD_ORDER))
		gst_structure_fixate_field_string(caps, FIELD_ORDER, order);
	else
		gst_structure_set(caps, FIELD_ORDER, G_TYPE_STRING, order, NULL);
}

/* v4l2src passes V4L2's height over width on as width over height, so ask the device. */
static GstCaps *fixate_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
			    GstCaps *other_caps)
{
	struct frame frame = FRAME_INIT;
	struct camera camera;
	GstStructure *other;

	if (upstream_open_camera(base->sinkpad, &camera)) {
		camera_describe(&camera, &frame);
		camera_close(&camera);
	} else {
		gst_structure_get_fraction(gst_caps_get_structure(caps, 0), ASPECT,
					   &frame.aspect_x, &frame.aspect_y);
	}

	other_caps = gst_caps_make_writable(gst_caps_truncate(other_caps));
	other = gst_caps_get_structure(other_caps, 0);
	if (gst_structure_has_field(other, ASPECT))
		gst_structure_fixate_field_nearest_fraction(other, ASPECT, frame.aspect_x,
							    frame.aspect_y);
	else
		gst_structure_set(other, ASPECT, GST_TYPE_FRACTION, frame.aspect_x, frame.aspect_y,
				  NULL);
	fixate_field_order((struct ccd_develop *)base, other);
	return gst_caps_fixate(other_caps);
}

/*
 * v4l2src sends its caps before it sets the device's format, so the pixel
 * aspect and the field order are certain only once the first frame is here.
 */
static void before_transform(GstBaseTransform *base, GstBuffer *buffer)
{
	struct ccd_develop *self = (struct ccd_develop *)base;
	unsigned int flags = GST_BUFFER_FLAGS(buffer);

	if (self->frames)
		return;
	self->bottom_field_first = flags & GST_VIDEO_BUFFER_FLAG_INTERLACED &&
				   !(flags & GST_VIDEO_BUFFER_FLAG_TFF);
	gst_base_transform_reconfigure_src(base);
}

static gboolean transform_size(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
			       gsize size, GstCaps *other_caps, gsize *other_size)
{
	GstVideoInfo info;

	if (!gst_video_info_from_caps(&info, other_caps))
		return FALSE;
	*other_size = info.size;
	return TRUE;
}

/* Rows of 362 or 510 samples then need no copy to suit GStreamer's default stride. */
static gboolean propose_allocation(GstBaseTransform *base, GstQuery *decided, GstQuery *query)
{
	gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
	return TRUE;
}

static gboolean stop(GstBaseTransform *base)
{
	struct ccd_develop *self = (struct ccd_develop *)base;

	if (self->camera.fd >= 0)
		camera_close(&self->camera);
	if (self->reads_records)
		records_stop(&self->records);
	self->reads_records = false;
	self->last_record.version = 0;
	return TRUE;
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, GstCaps *out)
{
	struct ccd_develop *self = (struct ccd_develop *)base;
	const GstStructure *caps = gst_caps_get_structure(in, 0);
	const char *format = gst_structure_get_string(caps, "format");
	struct frame *frame = &self->frame;
	struct v4l2_query_ext_ctrl offset;
	char order[sizeof("rggb")];

	*frame = FRAME_INIT;
	gst_structure_get_int(caps, "width", &frame->width);
	gst_structure_get_int(caps, "height", &frame->height);
	frame->bits = strstr(format, "16") ? 16 : strstr(format, "12") ? 12 : 8;
	frame->byte_samples = frame->bits == 8;
	copy_text(order, sizeof(order), format);
	self->caps_name_tile = !tile_parse(order, &frame->tile);
	self->frames = 0;

	if (self->camera.fd < 0 && upstream_open_camera(base->sinkpad, &self->camera) &&
	    camera_has_control(&self->camera, V4L2_CID_CCDCAP_AFE_OFFSET, &offset))
		self->reads_records = !records_start(&self->records, &self->camera);
	return TRUE;
}

/* A property overrides the device, and the device the caps. */
static int describe(struct ccd_develop *self, const struct properties *properties)
{
	struct frame *frame = &self->frame, source;

	frame_set_black(frame, DEFAULT_CLAMP_LEVEL << 4);
	if (self->camera.fd >= 0) {
		if (camera_describe(&self->camera, &source))
			return -1;
		if (source.width != frame->width || source.height != frame->height)
			return fail("resizing the frames after v4l2src spoils the mosaic");
		frame->tile = source.tile;
		copy_text(frame->mode, sizeof(frame->mode), source.mode);
		frame->binning_y = source.binning_y;
		frame_set_black(frame, ldexp(source.black, 16 - source.bits));
		frame->converter_bits = source.converter_bits;
		while (self->reads_records && records_next(&self->records, &self->last_record))
			continue;
		if (self->last_record.version)
			frame_black_from_record(frame, &self->last_record);
	} else if (!self->caps_name_tile && !*properties->tile) {
		return fail("there is no ccdcap v4l2src upstream, so set the tile property");
	}

	if (properties->black_level >= 0)
		frame_set_black(frame, properties->black_level);
	return *properties->tile ? tile_parse(properties->tile, &frame->tile) : 0;
}

/* GStreamer pads a Bayer row to four samples and any other to four bytes; v4l2src does neither. */
static size_t stride_by_size(const struct ccd_develop *self, size_t sample_size, size_t size)
{
	const struct frame *frame = &self->frame;
	size_t row = frame->width * sample_size;
	size_t padded = self->caps_name_tile ? GST_ROUND_UP_4(frame->width) * sample_size :
					       GST_ROUND_UP_4(row);

	if (size >= padded * frame->height)
		return padded;
	return size >= GST_ROUND_UP_4(row) * frame->height ? GST_ROUND_UP_4(row) : row;
}

static int point_at_samples(struct ccd_develop *self, GstBuffer *buffer, const GstMapInfo *map)
{
	const GstVideoMeta *meta = gst_buffer_get_video_meta(buffer);
	struct frame *frame = &self->frame;
	size_t sample_size = frame->byte_samples ? 1 : 2, row = frame->width * sample_size;
	size_t offset = meta ? meta->offset[0] : 0;

	/* Bayer buffers state no usable stride. */
	if (meta && meta->format > GST_VIDEO_FORMAT_ENCODED)
		frame->stride = meta->stride[0];
	else
		frame->stride = stride_by_size(self, sample_size, map->size);

	if (frame->stride < row || frame->stride > INT_MAX ||
	    map->size < offset + (uint64_t)frame->stride * (frame->height - 1) + row)
		return fail("a buffer of %zu bytes does not hold a frame of %dx%d", map->size,
			    frame->width, frame->height);
	frame->samples = map->data + offset;
	return 0;
}

static void approach(double *value, double goal, bool at_once)
{
	*value = at_once ? goal : *value + ADAPTATION * (goal - *value);
}

static int follow_matrix(struct ccd_develop *self, const char *path)
{
	struct filter_matrix matrix = { 0 };

	if (!strcmp(path, self->matrix_path))
		return 0;
	if (*path && matrix_load(path, &matrix))
		return -1;
	self->look.matrix = matrix;
	copy_text(self->matrix_path, PATH_MAX, path);
	return 0;
}

static int survey(struct ccd_develop *self)
{
	struct properties properties;
	struct look *given = &properties.look, goal;
	bool first = !self->frames;

	GST_OBJECT_LOCK(self);
	properties = self->properties;
	GST_OBJECT_UNLOCK(self);

	if (describe(self, &properties) || follow_matrix(self, properties.matrix_path))
		return -1;
	goal = *given;
	goal.matrix = self->look.matrix;
	if (meter_look(&self->frame, &goal))
		return -1;

	approach(&self->look.white.red, goal.white.red, first || given->white.red);
	approach(&self->look.white.blue, goal.white.blue, first || given->white.blue);
	approach(&self->look.brightness, goal.brightness, first || given->brightness);
	self->look.quality = given->quality;
	return 0;
}

static int develop_buffer(struct ccd_develop *self, GstBuffer *in, const GstMapInfo *raw,
			  GstBuffer *out)
{
	const GstVideoMeta *meta = gst_buffer_get_video_meta(out);
	struct picture picture = { .format = PICTURE_SRGB };
	GstMapInfo map;
	int error;

	if (point_at_samples(self, in, raw))
		return -1;
	if (self->frames % FRAMES_PER_SURVEY == 0 && survey(self))
		return -1;
	self->frames++;

	if (!gst_buffer_map(out, &map, GST_MAP_WRITE))
		return fail("cannot write to the output buffer");
	picture.pixels = map.data + (meta ? meta->offset[0] : 0);
	picture.stride = meta ? meta->stride[0] : 4 * self->frame.width;
	error = develop(&self->frame, self->look, kernels_best(), &picture);
	gst_buffer_unmap(out, &map);
	return error;
}

static GstFlowReturn transform(GstBaseTransform *base, GstBuffer *in, GstBuffer *out)
{
	GstMapInfo raw;
	int error;

	if (gst_buffer_map(in, &raw, GST_MAP_READ)) {
		error = develop_buffer((struct ccd_develop *)base, in, &raw, out);
		gst_buffer_unmap(in, &raw);
	} else {
		error = fail("cannot read the input buffer");
	}
	if (error)
		GST_ELEMENT_ERROR(base, STREAM, FORMAT, ("%s", failure()), (NULL));
	return error ? GST_FLOW_ERROR : GST_FLOW_OK;
}

static void install_properties(GObjectClass *object)
{
	const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
				  GST_PARAM_MUTABLE_PLAYING;
	GParamSpec *specs[] = {
		[PROP_TILE] = g_param_spec_string("tile", "Tile",
			"As 'ccdcap info' prints it (empty: ask the device)", "", flags),
		[PROP_BLACK_LEVEL] = g_param_spec_int("black-level", "Black level",
			"On a 16-bit scale (-1: ask the device)", -1, INT16_MAX / 2, -1, flags),
		[PROP_WHITE_RED] = g_param_spec_double("white-red", "White red",
			"R/G of a white subject (0: automatic)", 0, WHITE_MAX, 0, flags),
		[PROP_WHITE_BLUE] = g_param_spec_double("white-blue", "White blue",
			"B/G of a white subject (0: automatic)", 0, WHITE_MAX, 0, flags),
		[PROP_BRIGHTNESS] = g_param_spec_double("brightness", "Brightness",
			"1 makes full scale white (0: automatic)", 0, BRIGHTNESS_MAX, 0, flags),
		[PROP_MATRIX] = g_param_spec_string("matrix", "Matrix",
			"A file from 'ccdcap calibrate' (empty: the default colours)", "", flags),
		[PROP_QUALITY] = g_param_spec_enum("quality", "Quality",
			"How much time goes into each picture",
			g_enum_register_static("GstCcdDevelopQuality", qualities), QUALITY_FAST,
			flags),
	};

	object->set_property = set_property;
	object->get_property = get_property;
	g_object_class_install_properties(object, ARRAY_SIZE(specs), specs);
}

static void class_init(void *class, void *data)
{
	GstBaseTransformClass *base = class;

	install_properties(class);
	gst_element_class_set_static_metadata(class, "CCD developer", "Filter/Converter/Video",
					      "Turns CMYG and Bayer frames from a CCD into sRGB",
					      PACKAGE);
	gst_element_class_add_static_pad_template(class, &sink_template);
	gst_element_class_add_static_pad_template(class, &source_template);

	parent_class = g_type_class_peek_parent(class);
	base->query = query;
	base->before_transform = before_transform;
	base->transform_caps = transform_caps;
	base->fixate_caps = fixate_caps;
	base->transform_size = transform_size;
	base->propose_allocation = propose_allocation;
	base->set_caps = set_caps;
	base->transform = transform;
	base->stop = stop;
}

static void instance_init(GTypeInstance *instance, void *class)
{
	struct ccd_develop *self = (struct ccd_develop *)instance;

	self->properties.black_level = -1;
	self->properties.look.quality = QUALITY_FAST;
	self->camera.fd = -1;
}

static gboolean plugin_init(GstPlugin *plugin)
{
	GType type = g_type_register_static_simple(GST_TYPE_BASE_TRANSFORM, "GstCcdDevelop",
						   sizeof(GstBaseTransformClass), class_init,
						   sizeof(struct ccd_develop), instance_init, 0);

	return gst_element_register(plugin, "ccddevelop", GST_RANK_NONE, type);
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, ccddevelop, "Colour from bare CCDs",
		  plugin_init, CCDCAP_VERSION, "GPL", PACKAGE, PACKAGE)
