// SPDX-License-Identifier: GPL-2.0
/*
 * Pixel formats. The sensor alone knows size, field and mosaic, and is asked
 * each time, so the format cannot disagree with its controls or its own node.
 */
#include "ccdcap.h"

#define CCDCAP_MAX_ROW_ALIGNMENT	256

/* Where the choice is the driver's, the first that fits wins. */
static const struct ccdcap_format ccdcap_formats[] = {
	{ V4L2_PIX_FMT_CCDCAP_CMYG_SUM, CCDCAP_CMYG_SUM, 0, CCDC_PACK_16,
	  "16-bit CMYG, Row Pairs Summed" },
	{ V4L2_PIX_FMT_CCDCAP_CMYG, CCDCAP_CMYG, 0, CCDC_PACK_16, "16-bit CMYG Mosaic" },
	{ V4L2_PIX_FMT_SRGGB16, CCDCAP_BAYER, MEDIA_BUS_FMT_SRGGB12_1X12, CCDC_PACK_16 },
	{ V4L2_PIX_FMT_SGRBG16, CCDCAP_BAYER, MEDIA_BUS_FMT_SGRBG12_1X12, CCDC_PACK_16 },
	{ V4L2_PIX_FMT_SGBRG16, CCDCAP_BAYER, MEDIA_BUS_FMT_SGBRG12_1X12, CCDC_PACK_16 },
	{ V4L2_PIX_FMT_SBGGR16, CCDCAP_BAYER, MEDIA_BUS_FMT_SBGGR12_1X12, CCDC_PACK_16 },
	{ V4L2_PIX_FMT_SRGGB12, CCDCAP_BAYER, MEDIA_BUS_FMT_SRGGB12_1X12, CCDC_PACK_12 },
	{ V4L2_PIX_FMT_SGRBG12, CCDCAP_BAYER, MEDIA_BUS_FMT_SGRBG12_1X12, CCDC_PACK_12 },
	{ V4L2_PIX_FMT_SGBRG12, CCDCAP_BAYER, MEDIA_BUS_FMT_SGBRG12_1X12, CCDC_PACK_12 },
	{ V4L2_PIX_FMT_SBGGR12, CCDCAP_BAYER, MEDIA_BUS_FMT_SBGGR12_1X12, CCDC_PACK_12 },
	{ V4L2_PIX_FMT_SRGGB8, CCDCAP_BAYER, MEDIA_BUS_FMT_SRGGB12_1X12, CCDC_PACK_8 },
	{ V4L2_PIX_FMT_SGRBG8, CCDCAP_BAYER, MEDIA_BUS_FMT_SGRBG12_1X12, CCDC_PACK_8 },
	{ V4L2_PIX_FMT_SGBRG8, CCDCAP_BAYER, MEDIA_BUS_FMT_SGBRG12_1X12, CCDC_PACK_8 },
	{ V4L2_PIX_FMT_SBGGR8, CCDCAP_BAYER, MEDIA_BUS_FMT_SBGGR12_1X12, CCDC_PACK_8 },
	{ V4L2_PIX_FMT_Y16, CCDCAP_ANY_MOSAIC, 0, CCDC_PACK_16 },
	{ V4L2_PIX_FMT_GREY, CCDCAP_CMYG_SUM | CCDCAP_CMYG | CCDCAP_CMYG_MERGED, 0, CCDC_PACK_8 },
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

static bool ccdcap_fits(const struct ccdcap_format *format, const struct ccdcap_frame *frame)
{
	return format && format->mosaics & frame->mosaic &&
	       (!format->code || format->code == frame->code);
}

/* The wanted format, or else one of its depth, or else any */
static const struct ccdcap_format *ccdcap_nearest_format(const struct ccdcap_format *wanted,
							 const struct ccdcap_frame *frame)
{
	const struct ccdcap_format *format, *first = NULL;

	if (ccdcap_fits(wanted, frame))
		return wanted;

	for (format = ccdcap_formats; format->fourcc; format++) {
		if (!ccdcap_fits(format, frame))
			continue;
		if (!wanted || format->pack == wanted->pack)
			return format;
		first = first ?: format;
	}
	return first;
}

static u32 ccdcap_row_bytes(const struct ccdcap_format *format, const struct ccdcap_frame *frame)
{
	return frame->width * (format->pack == CCDC_PACK_8 ? 1 : 2);
}

static void ccdcap_fill_pix(struct v4l2_pix_format *pix, const struct ccdcap_format *format,
			    const struct ccdcap_frame *frame, u32 row_alignment)
{
	u32 stride = ALIGN(ccdcap_row_bytes(format, frame), row_alignment);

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
}

const struct ccdcap_format *ccdcap_format_get(struct ccdcap_camera *camera,
					      struct ccdcap_frame *frame,
					      struct v4l2_pix_format *pix)
{
	const struct ccdcap_format *format;

	ccdcap_ask_sensor(camera, CCDCAP_LINK_GET_FRAME, frame);
	format = ccdcap_nearest_format(camera->format, frame);
	ccdcap_fill_pix(pix, format, frame, camera->row_alignment);
	return format;
}

int ccdcap_g_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	struct ccdcap_frame frame;

	ccdcap_format_get(video_drvdata(file), &frame, &f->fmt.pix);
	return 0;
}

/*
 * Rows are padded only to a power of two that the program asks for. Any other
 * length is more likely left over from an earlier format than meant.
 */
static u32 ccdcap_row_alignment(u32 row_bytes, u32 wanted)
{
	u32 alignment;

	for (alignment = 1; alignment <= CCDCAP_MAX_ROW_ALIGNMENT; alignment *= 2)
		if (ALIGN(row_bytes, alignment) == wanted)
			return alignment;
	return 1;
}

static int ccdcap_negotiate(struct ccdcap_camera *camera, unsigned int command,
			    struct v4l2_pix_format *pix)
{
	const struct ccdcap_format *format, *wanted = ccdcap_find_format(pix->pixelformat);
	struct ccdcap_frame frame = {
		.width = pix->width,
		.height = pix->height,
		.field = pix->field,
		.mosaic = wanted ? wanted->mosaics : CCDCAP_ANY_MOSAIC,
	};
	bool any_order = pix->field == V4L2_FIELD_INTERLACED;
	u32 alignment;
	int ret;

	ret = ccdcap_ask_sensor(camera, command, &frame);
	if (ret)
		return ret;

	format = ccdcap_nearest_format(wanted, &frame);
	alignment = ccdcap_row_alignment(ccdcap_row_bytes(format, &frame), pix->bytesperline);
	ccdcap_fill_pix(pix, format, &frame, alignment);

	/* GStreamer asks for this and takes nothing else. The buffers give the true order. */
	if (any_order && V4L2_FIELD_IS_INTERLACED(frame.field))
		pix->field = V4L2_FIELD_INTERLACED;

	if (command == CCDCAP_LINK_SET_FRAME) {
		camera->format = wanted;
		camera->row_alignment = alignment;
	}
	return 0;
}

int ccdcap_try_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	return ccdcap_negotiate(video_drvdata(file), CCDCAP_LINK_TRY_FRAME, &f->fmt.pix);
}

int ccdcap_s_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	struct ccdcap_camera *camera = video_drvdata(file);

	if (vb2_is_busy(&camera->image.queue))
		return -EBUSY;

	return ccdcap_negotiate(camera, CCDCAP_LINK_SET_FRAME, &f->fmt.pix);
}

static int ccdcap_list(struct file *file, const struct ccdcap_format *format,
		       struct ccdcap_offer *offer)
{
	if (!format)
		return -EINVAL;

	offer->frame.mosaic = format->mosaics;
	offer->frame.code = format->code;
	return ccdcap_ask_sensor(video_drvdata(file), CCDCAP_LINK_OFFER, offer);
}

int ccdcap_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	const struct ccdcap_format *format;
	u32 index = desc->index;

	for (format = ccdcap_formats; format->fourcc; format++) {
		struct ccdcap_offer offer = { .list = CCDCAP_SIZES };

		if (ccdcap_list(file, format, &offer) || index--)
			continue;

		desc->pixelformat = format->fourcc;
		if (format->description)
			strscpy(desc->description, format->description, sizeof(desc->description));
		return 0;
	}
	return -EINVAL;
}

int ccdcap_enum_framesizes(struct file *file, void *fh, struct v4l2_frmsizeenum *size)
{
	struct ccdcap_offer offer = { .list = CCDCAP_SIZES, .index = size->index };
	int ret;

	ret = ccdcap_list(file, ccdcap_find_format(size->pixel_format), &offer);
	if (ret)
		return ret;

	size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
	size->discrete.width = offer.frame.width;
	size->discrete.height = offer.frame.height;
	return 0;
}

int ccdcap_enum_frameintervals(struct file *file, void *fh, struct v4l2_frmivalenum *interval)
{
	struct ccdcap_offer offer = {
		.list = CCDCAP_INTERVALS,
		.index = interval->index,
		.frame = { .width = interval->width, .height = interval->height },
	};
	int ret;

	ret = ccdcap_list(file, ccdcap_find_format(interval->pixel_format), &offer);
	if (ret)
		return ret;

	interval->type = V4L2_FRMIVAL_TYPE_DISCRETE;
	interval->discrete = offer.frame.interval;
	return 0;
}
