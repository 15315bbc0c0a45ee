// SPDX-License-Identifier: GPL-2.0
/* Pixel formats: what the sensor sends, as it lies in a buffer */
#include <linux/gcd.h>

#include "ccdcap.h"

#define CCDCAP_MAX_ROW_ALIGNMENT	256

/**
 * struct ccdcap_format - one pixel format
 * @fourcc: its code
 * @mosaic: what it carries; CCDCAP_GREY fits them all
 * @pack: a CCDC_PACK value
 * @not_for_bayer: programs would take it for a Bayer sensor's picture
 * @description: for those that V4L2 does not know
 */
struct ccdcap_format {
	u32 fourcc;
	enum ccdcap_mosaic mosaic;
	u32 pack;
	bool not_for_bayer;
	const char *description;
};

#define CCDCAP_BAYER_FORMAT(order, bits) {				\
	.fourcc = V4L2_PIX_FMT_S##order##bits,				\
	.mosaic = CCDCAP_##order,					\
	.pack = CCDC_PACK_##bits,					\
}

/* Where the choice is the driver's, the first that fits wins. */
static const struct ccdcap_format ccdcap_formats[] = {
	{
		.fourcc = V4L2_PIX_FMT_CCDCAP_CMYG_SUM,
		.mosaic = CCDCAP_CMYG_SUM,
		.pack = CCDC_PACK_16,
		.description = "16-bit CMYG, Row Pairs Summed",
	}, {
		.fourcc = V4L2_PIX_FMT_CCDCAP_CMYG,
		.mosaic = CCDCAP_CMYG,
		.pack = CCDC_PACK_16,
		.description = "16-bit CMYG Mosaic",
	},
	CCDCAP_BAYER_FORMAT(RGGB, 16), CCDCAP_BAYER_FORMAT(GRBG, 16),
	CCDCAP_BAYER_FORMAT(GBRG, 16), CCDCAP_BAYER_FORMAT(BGGR, 16),
	CCDCAP_BAYER_FORMAT(RGGB, 12), CCDCAP_BAYER_FORMAT(GRBG, 12),
	CCDCAP_BAYER_FORMAT(GBRG, 12), CCDCAP_BAYER_FORMAT(BGGR, 12),
	CCDCAP_BAYER_FORMAT(RGGB, 8), CCDCAP_BAYER_FORMAT(GRBG, 8),
	CCDCAP_BAYER_FORMAT(GBRG, 8), CCDCAP_BAYER_FORMAT(BGGR, 8),
	{
		.fourcc = V4L2_PIX_FMT_Y16,
		.mosaic = CCDCAP_GREY,
		.pack = CCDC_PACK_16,
	}, {
		.fourcc = V4L2_PIX_FMT_GREY,
		.mosaic = CCDCAP_GREY,
		.pack = CCDC_PACK_8,
		.not_for_bayer = true,
	},
	{ }
};

static const struct ccdcap_format *ccdcap_find_format(u32 fourcc)
{
	const struct ccdcap_format *format;

	for (format = ccdcap_formats; format->fourcc; format++)
		if (format->fourcc == fourcc)
			return format;
	return NULL;
}

static bool ccdcap_format_fits(const struct ccdcap_camera *camera,
			       const struct ccdcap_format *format,
			       enum ccdcap_mosaic mosaic)
{
	if (format->not_for_bayer && camera->source.bayer)
		return false;
	return format->mosaic == CCDCAP_GREY || format->mosaic == mosaic;
}

/* The wanted format, or else one of its depth, or else any */
static const struct ccdcap_format *
ccdcap_nearest_format(const struct ccdcap_camera *camera,
		      const struct ccdcap_format *wanted,
		      enum ccdcap_mosaic mosaic)
{
	const struct ccdcap_format *format, *first = NULL;

	if (wanted && ccdcap_format_fits(camera, wanted, mosaic))
		return wanted;

	for (format = ccdcap_formats; format->fourcc; format++) {
		if (!ccdcap_format_fits(camera, format, mosaic))
			continue;
		if (!wanted || format->pack == wanted->pack)
			return format;
		first = first ?: format;
	}
	return first;
}

static u32 ccdcap_code(const struct ccdcap_source *source,
		       enum ccdcap_mosaic mosaic)
{
	return ccdcap_bus_code(mosaic, source->sample_bits);
}

/**
 * ccdcap_format_is_listed() - say whether the sensor enumerates a mosaic's code
 * @source: the sensor
 * @mosaic: the colours
 *
 * Return: true if it does.
 */
bool ccdcap_format_is_listed(const struct ccdcap_source *source,
			     enum ccdcap_mosaic mosaic)
{
	struct v4l2_subdev_mbus_code_enum entry = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
	};

	while (!v4l2_subdev_call_state_active(source->sd, pad, enum_mbus_code,
					      &entry)) {
		if (entry.code == ccdcap_code(source, mosaic))
			return true;
		entry.index++;
	}
	return false;
}

static u32 ccdcap_row_bytes(const struct ccdcap_format *format, u32 width)
{
	return format->pack == CCDC_PACK_8 ? width : 2 * width;
}

static const struct ccdcap_format *
ccdcap_fill_pix(const struct ccdcap_camera *camera,
		const struct ccdcap_choice *choice,
		const struct ccdcap_frame *frame, struct v4l2_pix_format *pix)
{
	const struct ccdcap_format *format =
		ccdcap_nearest_format(camera, choice->format, frame->mosaic);
	u32 stride = ALIGN(ccdcap_row_bytes(format, frame->width),
			   choice->row_alignment);

	*pix = (struct v4l2_pix_format){
		.width = frame->width,
		.height = frame->height,
		.pixelformat = format->fourcc,
		.field = frame->field,
		.bytesperline = stride,
		.sizeimage = stride * frame->height,
		.colorspace = V4L2_COLORSPACE_RAW,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
		.xfer_func = V4L2_XFER_FUNC_NONE,
	};

	/*
	 * GStreamer asks for the plain field, and takes no answer that names an
	 * order. It assumes top first, so the other order is still named.
	 */
	if (choice->any_field_order && frame->field == V4L2_FIELD_INTERLACED_TB)
		pix->field = V4L2_FIELD_INTERLACED;
	return format;
}

/**
 * ccdcap_format_get_layout() - give the stream the present format
 * @camera: the camera, with its layout held
 */
void ccdcap_format_get_layout(struct ccdcap_camera *camera)
{
	struct ccdcap_frame frame = ccdcap_get_frame(camera);
	bool weave = frame.num_fields > 1 &&
		     frame.field != V4L2_FIELD_ALTERNATE;
	const struct ccdcap_format *format;
	struct v4l2_pix_format pix;

	format = ccdcap_fill_pix(camera, &camera->choice, &frame, &pix);
	camera->stream.frame = frame;
	camera->stream.field = pix.field;
	camera->stream.layout = (struct ccdcap_layout){
		.width = pix.width,
		.lines = weave ? pix.height / 2 : pix.height,
		.stride = pix.bytesperline,
		.size = pix.sizeimage,
		.pack = format->pack,
		.weave = weave,
		.second_on_top = frame.second_on_top,
		.clock_rate = camera->source.clock_rate,
	};
}

int ccdcap_g_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct ccdcap_frame frame = ccdcap_get_frame(camera);

	ccdcap_fill_pix(camera, &camera->choice, &frame, &f->fmt.pix);
	return 0;
}

/*
 * Rows are padded only to a power of two that the program asks for. Any other
 * length is more likely left over from an earlier format than meant.
 */
static u32 ccdcap_row_alignment(u32 row_bytes, u32 wanted)
{
	u32 alignment;

	for (alignment = 1; alignment <= CCDCAP_MAX_ROW_ALIGNMENT;
	     alignment *= 2)
		if (ALIGN(row_bytes, alignment) == wanted)
			return alignment;
	return 1;
}

/*
 * An unknown pixel format, or another sensor's, asks for the present mosaic.
 * With an impossible size as well, as v4l2-compliance sends, it asks for the
 * present size, since any other would reset the crop.
 */
static struct v4l2_mbus_framefmt
ccdcap_pad_request(const struct ccdcap_camera *camera,
		   const struct ccdcap_format *format,
		   const struct v4l2_pix_format *pix)
{
	struct ccdcap_frame frame = ccdcap_get_frame(camera);

	if (format && (format->mosaic == CCDCAP_GREY ||
		       ccdcap_is_bayer(format->mosaic) == camera->source.bayer))
		frame.mosaic = format->mosaic;
	if (format || pix->width <= U16_MAX || pix->height <= U16_MAX) {
		frame.width = pix->width;
		frame.height = pix->height;
	}
	return (struct v4l2_mbus_framefmt){
		.width = frame.width,
		.height = frame.height,
		.code = ccdcap_code(&camera->source, frame.mosaic),
		.field = pix->field,
	};
}

/* A CMYG code has done its job once it has chosen the readout mode. */
static int ccdcap_set_pad(const struct ccdcap_source *source,
			  struct v4l2_subdev_format *pad)
{
	struct v4l2_subdev_format grey;
	int ret;

	ret = v4l2_subdev_call_state_active(source->sd, pad, set_fmt, pad);
	if (ret || !ccdcap_is_cmyg(ccdcap_code_mosaic(pad->format.code)))
		return ret;

	/* media-ctl could not name it. */
	grey = *pad;
	grey.format.code = ccdcap_code(source, CCDCAP_GREY);
	return v4l2_subdev_call_state_active(source->sd, pad, set_fmt, &grey);
}

static int ccdcap_negotiate(struct ccdcap_camera *camera, u32 which,
			    struct v4l2_pix_format *pix,
			    struct ccdcap_choice *choice)
{
	const struct ccdcap_format *format =
		ccdcap_find_format(pix->pixelformat);
	struct v4l2_subdev_format answer = {
		.which = which,
		.format = ccdcap_pad_request(camera, format, pix),
	};
	struct ccdcap_frame frame;
	int ret;

	if (which == V4L2_SUBDEV_FORMAT_ACTIVE)
		ret = ccdcap_set_pad(&camera->source, &answer);
	else
		ret = v4l2_subdev_call_state_try(camera->source.sd, pad,
						 set_fmt, &answer);
	if (ret)
		return ret;

	frame = (struct ccdcap_frame){
		.width = answer.format.width,
		.height = answer.format.height,
		.field = answer.format.field,
		.mosaic = ccdcap_code_mosaic(answer.format.code),
	};
	format = ccdcap_nearest_format(camera, format, frame.mosaic);
	choice->format = format;
	choice->any_field_order = pix->field == V4L2_FIELD_INTERLACED;
	choice->row_alignment =
		ccdcap_row_alignment(ccdcap_row_bytes(format, frame.width),
				     pix->bytesperline);
	ccdcap_fill_pix(camera, choice, &frame, pix);
	return 0;
}

int ccdcap_try_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	struct ccdcap_choice choice;

	return ccdcap_negotiate(video_drvdata(file), V4L2_SUBDEV_FORMAT_TRY,
				&f->fmt.pix, &choice);
}

int ccdcap_s_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	struct ccdcap_camera *camera = video_drvdata(file);

	if (vb2_is_busy(&camera->image.queue))
		return -EBUSY;

	return ccdcap_negotiate(camera, V4L2_SUBDEV_FORMAT_ACTIVE, &f->fmt.pix,
				&camera->choice);
}

int ccdcap_g_pixelaspect(struct file *file, void *fh, int type,
			 struct v4l2_fract *aspect)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct v4l2_area bin = ccdcap_get_frame(camera).bin;
	u32 height = camera->source.cell.height * bin.height;
	u32 width = camera->source.cell.width * bin.width;
	u32 divisor = gcd(height, width);

	*aspect = (struct v4l2_fract){ height / divisor, width / divisor };
	return 0;
}

int ccdcap_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	/* A crop may have made another Bayer order than the whole frame's. */
	struct ccdcap_frame present = ccdcap_get_frame(camera);
	const struct ccdcap_format *format;
	u32 index = desc->index;

	for (format = ccdcap_formats; format->fourcc; format++) {
		if (!ccdcap_format_fits(camera, format, present.mosaic) &&
		    (format->mosaic == CCDCAP_GREY ||
		     !ccdcap_format_is_listed(&camera->source, format->mosaic)))
			continue;
		if (index--)
			continue;

		desc->pixelformat = format->fourcc;
		if (format->description)
			strscpy(desc->description, format->description,
				sizeof(desc->description));
		return 0;
	}
	return -EINVAL;
}

/* The bus code whose sizes and intervals a pixel format has, or zero */
static u32 ccdcap_listed_code(const struct ccdcap_camera *camera, u32 fourcc)
{
	const struct ccdcap_format *format = ccdcap_find_format(fourcc);
	struct v4l2_subdev_mbus_code_enum first = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
	};

	if (!format || !ccdcap_format_fits(camera, format, format->mosaic))
		return 0;
	if (format->mosaic != CCDCAP_GREY)
		return ccdcap_code(&camera->source, format->mosaic);

	/* This is the grey code, unless every mode on offer is Bayer. */
	v4l2_subdev_call_state_active(camera->source.sd, pad, enum_mbus_code,
				      &first);
	return first.code;
}

int ccdcap_enum_framesizes(struct file *file, void *fh,
			   struct v4l2_frmsizeenum *size)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct v4l2_subdev_frame_size_enum entry = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.index = size->index,
		.code = ccdcap_listed_code(camera, size->pixel_format),
	};
	int ret;

	ret = v4l2_subdev_call_state_active(camera->source.sd, pad,
					    enum_frame_size, &entry);
	if (ret)
		return ret;

	size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
	size->discrete.width = entry.max_width;
	size->discrete.height = entry.max_height;
	return 0;
}

int ccdcap_enum_frameintervals(struct file *file, void *fh,
			       struct v4l2_frmivalenum *interval)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct v4l2_subdev_frame_interval_enum entry = {
		.index = interval->index,
		.code = ccdcap_listed_code(camera, interval->pixel_format),
		.width = interval->width,
		.height = interval->height,
	};
	int ret;

	ret = camera->source.ops->enum_interval(camera->source.sd, &entry);
	if (ret)
		return ret;

	interval->type = V4L2_FRMIVAL_TYPE_DISCRETE;
	interval->discrete = entry.interval;
	return 0;
}
