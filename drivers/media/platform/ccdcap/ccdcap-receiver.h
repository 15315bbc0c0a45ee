/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A receiver takes the timing core's pixel bus and fills the buffers that the
 * video node hands down. The nodes call its operations, and it answers through
 * one callback. It knows nothing of the sensor, of formats or of ioctls.
 */
#ifndef CCDCAP_RECEIVER_H
#define CCDCAP_RECEIVER_H

#include <linux/list.h>
#include <linux/pm.h>
#include <linux/spinlock.h>

#include <media/videobuf2-v4l2.h>

#include "ccdcap-regs.h"
#include "uapi/ccdcap.h"

struct ccdcap_receiver;

/**
 * struct ccdcap_buffer - a buffer of either node
 * @vb: the vb2 buffer
 * @link: its place among those that wait to be filled
 */
struct ccdcap_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head link;
};

/**
 * struct ccdcap_layout - how the pixel bus goes into a buffer
 * @width: samples in a line
 * @lines: lines in a field
 * @stride: bytes from one row of the buffer to the next
 * @size: bytes in the image
 * @pack: a CCDC_PACK value: the top 8, the top 12 or all 16 bits of a sample
 * @weave: two fields share a buffer, on alternate rows; otherwise each field
 *	has its own
 * @second_on_top: the later of two fields has the top row
 * @clock_rate: of the timing core, in Hz; its records count these clocks
 */
struct ccdcap_layout {
	u32 width;
	u32 lines;
	u32 stride;
	u32 size;
	u32 pack;
	bool weave;
	bool second_on_top;
	u32 clock_rate;
};

/**
 * enum ccdcap_event - what a receiver reports
 * @CCDCAP_FRAME_START: the first field of a frame has opened
 * @CCDCAP_BUFFER_DONE: a buffer is full, or as full as it will get
 * @CCDCAP_FRAME_DROPPED: a frame opened with no buffer to go into. This comes
 *	at the latest when one is queued, and then only for the last such frame.
 * @CCDCAP_LINK_LOST: the timing core has stopped, or the receiver was reset.
 *	The stream is restarted, unless link_up() then says that all is well.
 */
enum ccdcap_event {
	CCDCAP_FRAME_START,
	CCDCAP_BUFFER_DONE,
	CCDCAP_FRAME_DROPPED,
	CCDCAP_LINK_LOST,
};

/**
 * struct ccdcap_report - one event
 * @event: which
 * @frame: the frame's number, from 0 at start(), dropped frames included
 * @buffer: the one that is done. This and all below are for CCDCAP_BUFFER_DONE.
 * @errors: CCDCAP_META_* error bits
 * @second: the last field in the buffer was the second of its frame
 * @timestamp: CLOCK_MONOTONIC when the timing core sent the last record
 * @first_record: the record of the buffer's first field, in CPU order
 * @last_record: that of its last field, which may be the same one
 *
 * Each record has CCDT_RECORD_LONG_WORDS words if its tag says so. They are
 * read only during the call, and may be NULL with CCDCAP_META_NO_RECORD or
 * while &ccdcap_receiver.wants_records is false.
 */
struct ccdcap_report {
	enum ccdcap_event event;
	u32 frame;
	struct ccdcap_buffer *buffer;
	u32 errors;
	bool second;
	u64 timestamp;
	const u16 *first_record;
	const u16 *last_record;
};

/**
 * struct ccdcap_receiver_ops - what the nodes ask of a receiver
 * @start: begins to receive; the sensor starts afterwards
 * @stop: ends that, before the sensor stops. It reports the buffers that are
 *	complete, puts the others back at the head of &ccdcap_receiver.buffers
 *	in their order, and then reports nothing more. It returns the number of
 *	the frame that was under way, or 0 if it cannot tell.
 * @link_up: between the two, says whether the stream is sound
 * @check_pace: optional; returns an error if it cannot carry a sensor whose
 *	lines are paced for that bit rate, or for none. It logs why.
 * @prepare_buffer: returns an error for a buffer that it cannot fill
 * @finish_buffer: optional; undoes that when the buffer leaves the queue
 * @buffer_queued: optional; &ccdcap_receiver.buffers has grown
 * @sync_changed: optional; the first listener has come, or the last has gone
 *
 * The first three may sleep and never overlap. The last two are called with
 * &ccdcap_receiver.lock held, whether or not the receiver has been started.
 * A receiver keeps its own watch for lost interrupts and a dead link.
 */
struct ccdcap_receiver_ops {
	int (*start)(struct ccdcap_receiver *rx,
		     const struct ccdcap_layout *layout);
	u32 (*stop)(struct ccdcap_receiver *rx);
	bool (*link_up)(struct ccdcap_receiver *rx);
	int (*check_pace)(struct ccdcap_receiver *rx, u32 link_bps);
	int (*prepare_buffer)(struct vb2_buffer *vb);
	void (*finish_buffer)(struct vb2_buffer *vb);
	void (*buffer_queued)(struct ccdcap_receiver *rx);
	void (*sync_changed)(struct ccdcap_receiver *rx);
};

/* A receiver counts the last four; the nodes count the rest. */
enum ccdcap_counter {
	CCDCAP_BUFFERS,
	CCDCAP_DROPPED,
	CCDCAP_OVERFLOWS,
	CCDCAP_SHORT,
	CCDCAP_LONG,
	CCDCAP_BUS_ERRORS,
	CCDCAP_BAD_RECORDS,
	CCDCAP_RESTARTS,
	CCDCAP_FAILURES,
	CCDCAP_INTERRUPTS,
	CCDCAP_SPURIOUS,
	CCDCAP_MISSED_INTERRUPTS,
	CCDCAP_REPEATED_BLOCKS,
	CCDCAP_COUNTERS
};

/**
 * struct ccdcap_receiver - a receiver, as the nodes see it
 * @dev: its device, whose firmware node has the port
 * @ops: its operations
 * @mem_ops: the kind of memory that it fills
 * @lock: guards all below. Take it with interrupts off.
 * @buffers: empty ones, oldest first; the receiver takes them from the head
 * @frame_start_listeners: how many want CCDCAP_FRAME_START
 * @wants_records: somebody reads the metadata
 * @counters: for debugfs and VIDIOC_LOG_STATUS
 * @report: the callback. Call it between start() and the end of stop(), with
 *	@lock held. It may change @buffers, but calls no operation.
 * @media: private to the nodes
 * @camera: likewise; NULL while no sensor is bound
 *
 * The receiver's driver sets the first three and initialises @lock.
 */
struct ccdcap_receiver {
	struct device *dev;
	const struct ccdcap_receiver_ops *ops;
	const struct vb2_mem_ops *mem_ops;

	spinlock_t lock; /* innermost */
	struct list_head buffers;
	int frame_start_listeners;
	bool wants_records;
	u32 counters[CCDCAP_COUNTERS];

	void (*report)(struct ccdcap_receiver *rx,
		       const struct ccdcap_report *report);
	struct ccdcap_media *media;
	struct ccdcap_camera *camera;
};

/**
 * ccdcap_receiver_register() - give a receiver its nodes, once a sensor binds
 * @rx: the receiver, ready for its operations. It becomes the driver data.
 *
 * Return: 0 or a negative error, which has been logged.
 */
int ccdcap_receiver_register(struct ccdcap_receiver *rx);

/**
 * ccdcap_receiver_unregister() - stop the stream and remove the nodes
 * @rx: the receiver. Nothing touches it afterwards, even if files stay open.
 */
void ccdcap_receiver_unregister(struct ccdcap_receiver *rx);

/**
 * ccdcap_receiver_shutdown() - remove the nodes, for a driver's shutdown()
 * @rx: a registered receiver, which nothing can then start again
 */
void ccdcap_receiver_shutdown(struct ccdcap_receiver *rx);

/* Stops the stream for system sleep, and resumes it. */
extern const struct dev_pm_ops ccdcap_receiver_pm_ops;

#endif
