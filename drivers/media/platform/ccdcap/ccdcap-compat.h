/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the supported kernels. Mainline would drop this. */
#ifndef CCDCAP_COMPAT_H
#define CCDCAP_COMPAT_H

#include <kunit/visibility.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/pwm.h>
#include <linux/version.h>

#include <media/v4l2-async.h>
#include <media/v4l2-subdev.h>
#include <media/videobuf2-v4l2.h>

#define CCDCAP_LINUX_BEFORE(major, minor) \
	((major) * 100 + (minor) > \
	 LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL)

#if CCDCAP_LINUX_BEFORE(6, 3)
#define CCDCAP_I2C_PROBE(op)		.probe_new = (op)
#else
#define CCDCAP_I2C_PROBE(op)		.probe = (op)
#endif

/* A notifier learnt its device when it was registered. */
#if CCDCAP_LINUX_BEFORE(6, 6)
static inline void ccdcap_nf_init(struct v4l2_async_notifier *notifier,
				  struct v4l2_device *v4l2)
{
	v4l2_async_nf_init(notifier);
	notifier->v4l2_dev = v4l2;
}

static inline int ccdcap_nf_register(struct v4l2_async_notifier *notifier)
{
	return v4l2_async_nf_register(notifier->v4l2_dev, notifier);
}

#define v4l2_async_connection		v4l2_async_subdev
#define v4l2_async_nf_init		ccdcap_nf_init
#define v4l2_async_nf_register		ccdcap_nf_register
#endif

/* A state was set up by a pad operation. */
#if CCDCAP_LINUX_BEFORE(6, 8)
#define v4l2_subdev_state_get_format(s, pad)	(&(s)->pads[pad].try_fmt)
#define v4l2_subdev_state_get_crop(s, pad)	(&(s)->pads[pad].try_crop)
#define CCDCAP_INIT_PAD_OP(init)	.init_cfg = (init),
#define CCDCAP_INIT_INTERNAL_OP(...)
#else
#define CCDCAP_INIT_PAD_OP(...)
#define CCDCAP_INIT_INTERNAL_OP(init)	.init_state = (init),
#endif

#if CCDCAP_LINUX_BEFORE(6, 8)
#define pwm_apply_might_sleep		pwm_apply_state
#endif

#ifndef V4L2_MBUS_PCLK_SAMPLE_DUALEDGE
#define V4L2_MBUS_PCLK_SAMPLE_DUALEDGE	0
#endif

#ifndef MEDIA_BUS_FMT_Y16_1X16
#define MEDIA_BUS_FMT_Y16_1X16		0x202e
#endif

/* A sub-device with a single stream had only s_stream. */
#if CCDCAP_LINUX_BEFORE(6, 11)
#define v4l2_subdev_enable_streams(sd, ...) \
	v4l2_subdev_call(sd, video, s_stream, 1)
#define v4l2_subdev_disable_streams(sd, ...) \
	v4l2_subdev_call(sd, video, s_stream, 0)

#define CCDCAP_DEFINE_S_STREAM(on, off)					\
static int on##_s_stream(struct v4l2_subdev *sd, int enable)		\
{									\
	guard(mutex)(sd->state_lock);					\
	return (enable ? (on) : (off))(sd, sd->active_state, 0, BIT_ULL(0)); \
}

#define CCDCAP_S_STREAM(on)		on##_s_stream
#define CCDCAP_STREAM_PAD_OPS(...)
#else
#define CCDCAP_DEFINE_S_STREAM(...)
#define CCDCAP_S_STREAM(...)		v4l2_subdev_s_stream_helper
#define CCDCAP_STREAM_PAD_OPS(on, off) \
	.enable_streams = (on), .disable_streams = (off),
#endif

#if CCDCAP_LINUX_BEFORE(6, 11)
#define CCDCAP_PLATFORM_REMOVE(op)	.remove_new = (op)
#else
#define CCDCAP_PLATFORM_REMOVE(op)	.remove = (op)
#endif

#if CCDCAP_LINUX_BEFORE(6, 13)
#define CCDCAP_VB2_WAIT_OPS		.wait_prepare = vb2_ops_wait_prepare, \
					.wait_finish = vb2_ops_wait_finish,
#define CCDCAP_IMPORT_NS(name)		MODULE_IMPORT_NS(name)
#else
#define CCDCAP_VB2_WAIT_OPS
#define CCDCAP_IMPORT_NS(name)		MODULE_IMPORT_NS(#name)
#endif

#endif
