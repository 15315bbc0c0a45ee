// SPDX-License-Identifier: GPL-2.0
/* The capture core: its ring of buffer slots and its interrupt */
#include <linux/bitfield.h>
#include <linux/interrupt.h>
#include <linux/iopoll.h>

#include <media/v4l2-event.h>
#include <media/videobuf2-dma-contig.h>

#include "ccdcap.h"
#include "trace.h"

#define CCDCAP_ALL_IRQS		(CCDC_IRQ_DONE | CCDC_IRQ_START | CCDC_IRQ_LINK_LOST)
#define CCDCAP_DONE_MASK	(2 * CCDC_SLOTS - 1)
#define CCDCAP_DRAIN_POLL_US	20
#define CCDCAP_DRAIN_US		(2 * USEC_PER_SEC)

int ccdcap_dma_identify(struct ccdcap_capture *capture)
{
	u32 id = readl(capture->regs + CCDC_ID);
	u32 major;

	if (id != CCDC_ID_VALUE)
		return dev_err_probe(capture->dev, -ENODEV,
				     "no capture core: the ID reads %#010x\n", id);

	major = FIELD_GET(CCDC_VERSION_MAJOR, readl(capture->regs + CCDC_VERSION));
	if (major != CCDC_MAJOR_VALUE)
		return dev_err_probe(capture->dev, -ENODEV,
				     "capture core version %u is not supported\n", major);

	/* An earlier kernel may have left it running. */
	writel(0, capture->regs + CCDC_IRQ_ENABLE);
	writel(0, capture->regs + CCDC_CONTROL);
	return 0;
}

static void ccdcap_fill_slots(struct ccdcap_camera *camera)
{
	struct list_head *waiting = &camera->image.waiting;

	while (camera->running && camera->queued - camera->done < CCDC_SLOTS &&
	       !list_empty(waiting)) {
		struct ccdcap_buffer *buffer = list_first_entry(waiting, typeof(*buffer), link);

		list_del(&buffer->link);
		camera->slots[camera->queued++ % CCDC_SLOTS] = buffer;
		writel(vb2_dma_contig_plane_dma_addr(&buffer->vb.vb2_buf, 0),
		       camera->regs + CCDC_QUEUE);
	}
}

void ccdcap_dma_queue(struct ccdcap_camera *camera, struct ccdcap_buffer *buffer)
{
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	list_add_tail(&buffer->link, &camera->image.waiting);
	ccdcap_fill_slots(camera);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

static u32 ccdcap_wanted_irqs(const struct ccdcap_camera *camera)
{
	return CCDC_IRQ_DONE | CCDC_IRQ_LINK_LOST | (camera->sync_listeners ? CCDC_IRQ_START : 0);
}

/* The start of a frame costs an interrupt only while somebody listens. */
void ccdcap_dma_listen(struct ccdcap_camera *camera, int listeners)
{
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	if (camera->running && !camera->sync_listeners)
		writel(CCDC_IRQ_START, camera->regs + CCDC_IRQ);
	camera->sync_listeners += listeners;
	if (camera->running)
		writel(ccdcap_wanted_irqs(camera), camera->regs + CCDC_IRQ_ENABLE);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

static int ccdcap_drain(struct ccdcap_camera *camera)
{
	u32 status;
	int ret;

	ret = readl_poll_timeout(camera->regs + CCDC_STATUS, status, !(status & CCDC_STATUS_BUSY),
				 CCDCAP_DRAIN_POLL_US, CCDCAP_DRAIN_US);
	if (ret)
		dev_crit(camera->capture->dev, "the memory bus does not answer\n");
	return ret;
}

int ccdcap_dma_start(struct ccdcap_camera *camera)
{
	const struct ccdcap_frame *frame = &camera->frame;
	bool weave = frame->num_fields == 2 && frame->field != V4L2_FIELD_ALTERNATE;
	unsigned long flags;
	int ret;

	ret = ccdcap_drain(camera);
	if (ret)
		return ret;

	spin_lock_irqsave(&camera->irq_lock, flags);
	writel(FIELD_PREP(CCDC_FORMAT_PACK, camera->pack) | FIELD_PREP(CCDC_FORMAT_WEAVE, weave) |
	       FIELD_PREP(CCDC_FORMAT_SECOND_ON_TOP, frame->second_on_top),
	       camera->regs + CCDC_FORMAT);
	writel(FIELD_PREP(CCDC_GEOMETRY_WIDTH, camera->pix.width) |
	       FIELD_PREP(CCDC_GEOMETRY_LINES, camera->pix.height >> weave),
	       camera->regs + CCDC_GEOMETRY);
	writel(camera->pix.bytesperline, camera->regs + CCDC_STRIDE);
	writel(camera->pix.sizeimage, camera->regs + CCDC_SIZE);
	writel(CCDC_CONTROL_ENABLE, camera->regs + CCDC_CONTROL);
	writel(CCDCAP_ALL_IRQS, camera->regs + CCDC_IRQ);
	writel(ccdcap_wanted_irqs(camera), camera->regs + CCDC_IRQ_ENABLE);

	camera->running = true;
	camera->queued = 0;
	camera->done = 0;
	ccdcap_fill_slots(camera);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
	return 0;
}

static void ccdcap_count_errors(struct ccdcap_camera *camera, u32 result)
{
	camera->counters[CCDCAP_OVERFLOWS] += !!(result & CCDC_RESULT_OVERFLOW);
	camera->counters[CCDCAP_SHORT] += !!(result & CCDC_RESULT_SHORT);
	camera->counters[CCDCAP_LONG] += !!(result & CCDC_RESULT_LONG);
	camera->counters[CCDCAP_BUS_ERRORS] += !!(result & CCDC_RESULT_BUS_ERROR);
	camera->counters[CCDCAP_BAD_RECORDS] += !!(result & CCDC_RESULT_NO_RECORD);
}

/* Hands the oldest slot's buffer to its reader. */
static void ccdcap_deliver(struct ccdcap_camera *camera, u32 sequence, u32 result)
{
	unsigned int slot = camera->done++ % CCDC_SLOTS;
	struct vb2_v4l2_buffer *vb = &camera->slots[slot]->vb;
	s32 dropped = sequence - camera->next_sequence;
	u32 errors = result & ~CCDC_RESULT_SECOND;

	vb->vb2_buf.timestamp = ktime_get_ns();
	vb->sequence = sequence;
	vb->field = camera->frame.field;
	if (vb->field == V4L2_FIELD_ALTERNATE)
		vb->field = !!(result & CCDC_RESULT_SECOND) == camera->frame.second_on_top ?
			    V4L2_FIELD_TOP : V4L2_FIELD_BOTTOM;

	camera->next_sequence = sequence + 1;
	camera->counters[CCDCAP_BUFFERS]++;
	camera->counters[CCDCAP_DROPPED] += max(dropped, 0);
	if (errors)
		ccdcap_count_errors(camera, result);
	else
		camera->attempts = 0;

	trace_ccdcap_buffer_done(camera->image.vdev.num, sequence, errors);
	if (camera->meta_on)
		ccdcap_meta_deliver(camera, vb, slot, result);
	vb2_buffer_done(&vb->vb2_buf, errors ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

static u32 ccdcap_collect(struct ccdcap_camera *camera)
{
	u32 finished = (readl(camera->regs + CCDC_DONE) - camera->done) & CCDCAP_DONE_MASK;
	u32 i;

	/* A core that was reset counts from zero again, and has finished nothing. */
	if (finished > camera->queued - camera->done || !readl_relaxed(camera->regs + CCDC_CONTROL))
		return 0;

	for (i = 0; i < finished; i++) {
		void __iomem *slot = camera->regs + camera->done % CCDC_SLOTS * sizeof(u32);

		ccdcap_deliver(camera, camera->sequence_base + readl_relaxed(slot + CCDC_SEQUENCE),
			       readl_relaxed(slot + CCDC_RESULT));
	}
	ccdcap_fill_slots(camera);
	return finished;
}

/**
 * ccdcap_dma_stop - stop writing, and put the core's buffers back in line
 * @camera: the camera
 * @broken: hand the frame under way to the reader, as an error
 *
 * The next start goes on with the sequence, after a gap.
 */
void ccdcap_dma_stop(struct ccdcap_camera *camera, bool broken)
{
	unsigned long flags;
	u32 sequence;

	/* Only starting and stopping change this, and they never overlap. */
	if (!camera->running)
		return;

	spin_lock_irqsave(&camera->irq_lock, flags);
	camera->running = false;
	ccdcap_collect(camera);
	sequence = camera->sequence_base + readl(camera->regs + CCDC_STARTED);
	writel(0, camera->regs + CCDC_IRQ_ENABLE);
	writel(0, camera->regs + CCDC_CONTROL);
	spin_unlock_irqrestore(&camera->irq_lock, flags);

	ccdcap_drain(camera);

	spin_lock_irqsave(&camera->irq_lock, flags);
	if ((s32)(sequence - camera->next_sequence) < 0)
		sequence = camera->next_sequence;
	if (broken && camera->done != camera->queued)
		ccdcap_deliver(camera, sequence, CCDC_RESULT_SHORT | CCDC_RESULT_NO_RECORD);
	camera->sequence_base = sequence + 1;

	while (camera->queued != camera->done)
		list_add(&camera->slots[--camera->queued % CCDC_SLOTS]->link,
			 &camera->image.waiting);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

/* Does the work of a lost interrupt. Return: false if the stream is broken. */
bool ccdcap_dma_poll(struct ccdcap_camera *camera)
{
	unsigned long flags;
	bool sound = true;

	spin_lock_irqsave(&camera->irq_lock, flags);
	if (camera->running) {
		if (ccdcap_collect(camera))
			camera->counters[CCDCAP_MISSED_INTERRUPTS]++;
		sound = readl(camera->regs + CCDC_CONTROL) &&
			readl(camera->regs + CCDC_STATUS) & CCDC_STATUS_LINK;
	}
	spin_unlock_irqrestore(&camera->irq_lock, flags);
	return sound;
}

static void ccdcap_frame_sync(struct ccdcap_camera *camera)
{
	struct v4l2_event event = {
		.type = V4L2_EVENT_FRAME_SYNC,
		.u.frame_sync.frame_sequence = camera->sequence_base +
					       readl(camera->regs + CCDC_STARTED),
	};

	v4l2_event_queue(&camera->image.vdev, &event);
}

irqreturn_t ccdcap_dma_irq(int irq, void *data)
{
	struct ccdcap_camera *camera = data;
	u32 raised;

	spin_lock(&camera->irq_lock);
	raised = readl_relaxed(camera->regs + CCDC_IRQ);
	writel_relaxed(raised, camera->regs + CCDC_IRQ);
	raised &= camera->running ? ccdcap_wanted_irqs(camera) : 0;
	camera->counters[raised ? CCDCAP_INTERRUPTS : CCDCAP_SPURIOUS]++;

	if (raised & CCDC_IRQ_DONE)
		ccdcap_collect(camera);
	if (raised & CCDC_IRQ_START)
		ccdcap_frame_sync(camera);
	if (raised & CCDC_IRQ_LINK_LOST)
		schedule_delayed_work(&camera->restart, 0);
	spin_unlock(&camera->irq_lock);

	return IRQ_RETVAL(raised);
}
