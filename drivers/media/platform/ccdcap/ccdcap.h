/* SPDX-License-Identifier: GPL-2.0 */
/* The capture driver's objects */
#ifndef CCDCAP_H
#define CCDCAP_H

#include <linux/irqreturn.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/timer.h>
#include <linux/workqueue.h>

#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>

#include "ccdcap-compat.h"
#include "ccdcap-link.h"
#include "ccdcap-regs.h"
#include "uapi/ccdcap.h"

/**
 * struct ccdcap_format - one pixel format
 * @fourcc: its code
 * @mosaics: the enum ccdcap_mosaic values that it can carry
 * @code: the one bus code that it fits, or 0 for any
 * @pack: a CCDC_PACK value
 * @description: for those that V4L2 does not know
 */
struct ccdcap_format {
	u32 fourcc;
	u32 mosaics;
	u32 code;
	u32 pack;
	const char *description;
};

struct ccdcap_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head link;
};

/**
 * struct ccdcap_node - a video device and its queue
 * @vdev: the device
 * @pad: its sink pad
 * @queue: its buffers
 * @lock: serialises its ioctls
 * @waiting: queued buffers, under the camera's @irq_lock
 */
struct ccdcap_node {
	struct video_device vdev;
	struct media_pad pad;
	struct vb2_queue queue;
	struct mutex lock; /* for ioctls */
	struct list_head waiting;
};

enum ccdcap_counter {
	CCDCAP_BUFFERS,
	CCDCAP_DROPPED,
	CCDCAP_OVERFLOWS,
	CCDCAP_SHORT,
	CCDCAP_LONG,
	CCDCAP_BUS_ERRORS,
	CCDCAP_BAD_RECORDS,
	CCDCAP_INTERRUPTS,
	CCDCAP_SPURIOUS,
	CCDCAP_MISSED_INTERRUPTS,
	CCDCAP_RESTARTS,
	CCDCAP_FAILURES,
	CCDCAP_COUNTERS
};

/**
 * struct ccdcap_camera - the capture core together with a bound sensor
 * @ref: open nodes keep it alive after either driver is unbound
 * @capture: the capture core
 * @regs: its registers
 * @sensor: the sub-device
 * @image: the node for pictures
 * @meta: the node for metadata
 * @debugfs: its folder there
 * @format: the format last asked for, which stands as far as the mode allows
 * @row_alignment: in bytes; under @image's lock, as is @format
 * @stream_lock: serialises starting, stopping, restarting and system sleep
 * @streaming: between STREAMON and STREAMOFF
 * @asleep: the system is suspending
 * @sensor_on: the sensor has been started
 * @restart: brings a broken stream back
 * @watchdog: catches what no interrupt reports
 * @frame: what the sensor sends; constant while streaming, as are the next two
 * @pix: the buffers' layout
 * @pack: their CCDC_PACK value
 * @irq_lock: guards all below, and the registers
 * @running: the core is enabled
 * @meta_on: the metadata node is streaming
 * @slots: the buffers that the core holds
 * @queued: buffers given to the core since it was enabled
 * @done: buffers taken back
 * @sequence_base: the sequence number of the core's frame 0
 * @next_sequence: one past the last one delivered
 * @sync_listeners: subscriptions to V4L2_EVENT_FRAME_SYNC
 * @attempts: restarts since the last good frame
 * @counters: for debugfs and VIDIOC_LOG_STATUS
 */
struct ccdcap_camera {
	struct kref ref;
	struct ccdcap_capture *capture;
	void __iomem *regs;
	struct v4l2_subdev *sensor;
	struct ccdcap_node image;
	struct ccdcap_node meta;
	struct dentry *debugfs;

	const struct ccdcap_format *format;
	u32 row_alignment;

	struct mutex stream_lock; /* taken before the sensor's lock */
	bool streaming;
	bool asleep;
	bool sensor_on;
	struct delayed_work restart;
	struct timer_list watchdog;
	struct ccdcap_frame frame;
	struct v4l2_pix_format pix;
	u32 pack;

	spinlock_t irq_lock; /* innermost; shared with the watchdog */
	bool running;
	bool meta_on;
	struct ccdcap_buffer *slots[CCDC_SLOTS];
	u32 queued;
	u32 done;
	u32 sequence_base;
	u32 next_sequence;
	unsigned int sync_listeners;
	unsigned int attempts;
	u32 counters[CCDCAP_COUNTERS];
};

/**
 * struct ccdcap_capture - one capture core; freed when its last node closes
 * @dev: the platform device
 * @regs: its registers
 * @irq: its interrupt
 * @v4l2: the V4L2 device
 * @media: the media device
 * @notifier: waits for the sensor
 * @release_subdev_node: what V4L2 does when the sensor's node goes
 * @lock: guards @camera
 * @camera: NULL while no sensor is bound
 */
struct ccdcap_capture {
	struct device *dev;
	void __iomem *regs;
	int irq;
	struct v4l2_device v4l2;
	struct media_device media;
	struct v4l2_async_notifier notifier;
	void (*release_subdev_node)(struct video_device *node);
	struct mutex lock; /* against system sleep and shutdown */
	struct ccdcap_camera *camera;
};

static inline struct ccdcap_buffer *to_ccdcap_buffer(struct vb2_buffer *vb)
{
	return container_of(to_vb2_v4l2_buffer(vb), struct ccdcap_buffer, vb);
}

static inline long ccdcap_ask_sensor(struct ccdcap_camera *camera, unsigned int command, void *arg)
{
	return v4l2_subdev_call(camera->sensor, core, command, command, arg);
}

/* ccdcap-camera.c */
int ccdcap_sensor_get(struct v4l2_subdev *sensor);
void ccdcap_sensor_put(struct v4l2_subdev *sensor);
struct ccdcap_camera *ccdcap_camera_create(struct ccdcap_capture *capture,
					   struct v4l2_subdev *sensor);
void ccdcap_camera_destroy(struct ccdcap_camera *camera);
int ccdcap_node_register(struct ccdcap_camera *camera, struct ccdcap_node *node, const char *name);
void ccdcap_node_return_buffers(struct ccdcap_camera *camera, struct ccdcap_node *node,
				enum vb2_buffer_state state);
int ccdcap_querycap(struct file *file, void *fh, struct v4l2_capability *cap);
int ccdcap_enum_input(struct file *file, void *fh, struct v4l2_input *input);
int ccdcap_g_input(struct file *file, void *fh, unsigned int *index);
int ccdcap_s_input(struct file *file, void *fh, unsigned int index);

/* ccdcap-format.c */
const struct ccdcap_format *ccdcap_format_get(struct ccdcap_camera *camera,
					      struct ccdcap_frame *frame,
					      struct v4l2_pix_format *pix);
int ccdcap_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc);
int ccdcap_enum_framesizes(struct file *file, void *fh, struct v4l2_frmsizeenum *size);
int ccdcap_enum_frameintervals(struct file *file, void *fh, struct v4l2_frmivalenum *interval);
int ccdcap_g_fmt(struct file *file, void *fh, struct v4l2_format *format);
int ccdcap_try_fmt(struct file *file, void *fh, struct v4l2_format *format);
int ccdcap_s_fmt(struct file *file, void *fh, struct v4l2_format *format);

/* ccdcap-video.c */
int ccdcap_video_register(struct ccdcap_camera *camera);
void ccdcap_video_freeze(struct ccdcap_camera *camera, bool frozen);

/* ccdcap-meta.c */
int ccdcap_meta_register(struct ccdcap_camera *camera);
void ccdcap_meta_deliver(struct ccdcap_camera *camera, const struct vb2_v4l2_buffer *image,
			 unsigned int slot, u32 result);

/* ccdcap-stream.c */
extern const struct vb2_ops ccdcap_stream_ops;
void ccdcap_stream_init(struct ccdcap_camera *camera);
void ccdcap_stream_sleep(struct ccdcap_camera *camera, bool asleep);

/* ccdcap-dma.c */
int ccdcap_dma_identify(struct ccdcap_capture *capture);
int ccdcap_dma_start(struct ccdcap_camera *camera);
void ccdcap_dma_stop(struct ccdcap_camera *camera, bool broken);
void ccdcap_dma_queue(struct ccdcap_camera *camera, struct ccdcap_buffer *buffer);
void ccdcap_dma_listen(struct ccdcap_camera *camera, int listeners);
bool ccdcap_dma_poll(struct ccdcap_camera *camera);
irqreturn_t ccdcap_dma_irq(int irq, void *data);

/* ccdcap-debug.c */
void ccdcap_debug_init(void);
void ccdcap_debug_exit(void);
void ccdcap_debug_add(struct ccdcap_camera *camera);
int ccdcap_log_status(struct file *file, void *fh);

#endif
