// SPDX-License-Identifier: GPL-2.0
/*
 * The receiver for the ccdcap SPI capture core
 *
 * While a stream runs, a thread waits for the ready line, reads blocks from the
 * link and feeds them to the framer. The core holds the sequencer whenever its
 * ring is full, so a thread that is late loses nothing.
 */
#include <linux/dma-buf.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/spi/spi.h>
#include <linux/wait.h>

#include <media/videobuf2-vmalloc.h>

#include "ccdcap-compat.h"
#include "ccdcap-receiver.h"
#include "ccdcap-spi-framer.h"
#include "ccdcap-spi-link.h"

/* The thread looks at the link this often even if no interrupt comes. */
#define CCDCAP_SPI_IDLE_POLL_MS		1000
#define CCDCAP_SPI_FIELD_POLL_MS	20
/*
 * A long exposure should outlive a burst of noise, so after the first few
 * repeats each waits twice as long as the last: about two seconds in all.
 */
#define CCDCAP_SPI_PROMPT_REPEATS	6
#define CCDCAP_SPI_MAX_REPEATS		16

/**
 * struct ccdcap_spi - one SPI capture core
 * @rx: the receiver
 * @thread: reads the stream
 * @wait: where it sleeps
 * @signalled: the interrupt has come, and has been disabled for the thread
 * @lock: guards all below, between the thread and link_up()
 * @link: the link
 * @framer: the place in the stream
 * @backlog: the words that the last block left in the ring
 * @repeats: failed reads in a row
 * @broken: the stream is over, and only a restart mends it
 */
struct ccdcap_spi {
	struct ccdcap_receiver rx;
	struct task_struct *thread;
	wait_queue_head_t wait;
	bool signalled;

	struct mutex lock; /* taken before the receiver's */
	struct ccdcap_spi_link link;
	struct ccdcap_spi_framer framer;
	u32 backlog;
	unsigned int repeats;
	bool broken;
};

/**
 * enum ccdcap_spi_outcome - what a read found
 * @CCDCAP_SPI_EMPTY: nothing
 * @CCDCAP_SPI_SOME: less than the ready line calls for
 * @CCDCAP_SPI_DUE: as much as it calls for
 * @CCDCAP_SPI_AGAIN: a reason to read again at once
 * @CCDCAP_SPI_DOWN: no pixel clock, no running program, or a broken stream
 */
enum ccdcap_spi_outcome {
	CCDCAP_SPI_EMPTY,
	CCDCAP_SPI_SOME,
	CCDCAP_SPI_DUE,
	CCDCAP_SPI_AGAIN,
	CCDCAP_SPI_DOWN,
};

static struct ccdcap_spi *to_ccdcap_spi(struct ccdcap_receiver *rx)
{
	return container_of(rx, struct ccdcap_spi, rx);
}

static void ccdcap_spi_count(struct ccdcap_spi *cs, enum ccdcap_counter counter)
{
	spin_lock_irq(&cs->rx.lock);
	cs->rx.counters[counter]++;
	spin_unlock_irq(&cs->rx.lock);
}

static enum ccdcap_spi_outcome ccdcap_spi_break(struct ccdcap_spi *cs,
						u32 faults)
{
	/* The nodes hand over the buffer of a stream that simply ended. */
	if (faults & CCDS_FAULT_OVERFLOW)
		ccdcap_spi_framer_abandon(&cs->framer, CCDCAP_META_OVERFLOW);
	else if (faults & CCDS_FAULT_LONG)
		ccdcap_spi_framer_abandon(&cs->framer, CCDCAP_META_LONG);

	cs->broken = true;
	return CCDCAP_SPI_DOWN;
}

static enum ccdcap_spi_outcome ccdcap_spi_repeat(struct ccdcap_spi *cs,
						 int error)
{
	if (cs->repeats < CCDCAP_SPI_MAX_REPEATS) {
		cs->repeats++;
		ccdcap_spi_count(cs, CCDCAP_REPEATED_BLOCKS);
		return CCDCAP_SPI_AGAIN;
	}

	dev_warn_ratelimited(cs->rx.dev, "cannot read a block: %pe\n",
			     ERR_PTR(error));
	return ccdcap_spi_break(cs, 0);
}

static enum ccdcap_spi_outcome ccdcap_spi_read(struct ccdcap_spi *cs)
{
	struct ccdcap_spi_block block;
	u32 words;
	int ret;

	guard(mutex)(&cs->lock);
	if (cs->broken)
		return CCDCAP_SPI_DOWN;

	words = max(ccdcap_spi_framer_expects(&cs->framer), cs->backlog);
	words = min(words, cs->link.block_words);

	ret = ccdcap_spi_link_read(&cs->link, words, &block);
	if (ret == -ENOLINK)
		return CCDCAP_SPI_DOWN;
	if (ret == -EPIPE)
		return ccdcap_spi_break(cs, 0);
	if (ret)
		return ccdcap_spi_repeat(cs, ret);

	cs->repeats = 0;
	cs->backlog = block.backlog;
	if (ccdcap_spi_framer_feed(&cs->framer, block.words, block.count))
		return ccdcap_spi_break(cs, 0);

	/* What came before a fault is good, and may complete a frame. */
	if (block.faults)
		return block.backlog ? CCDCAP_SPI_AGAIN :
				       ccdcap_spi_break(cs, block.faults);
	if (!block.running)
		return CCDCAP_SPI_DOWN;
	if (block.backlog >= min(ccdcap_spi_framer_expects(&cs->framer),
				 cs->link.block_words))
		return CCDCAP_SPI_AGAIN;
	if (block.count == words)
		return CCDCAP_SPI_DUE;

	return block.count ? CCDCAP_SPI_SOME : CCDCAP_SPI_EMPTY;
}

static void ccdcap_spi_pause(struct ccdcap_spi *cs)
{
	unsigned int repeats = READ_ONCE(cs->repeats);
	unsigned int ms;

	if (repeats <= CCDCAP_SPI_PROMPT_REPEATS) {
		cond_resched();
		return;
	}

	ms = BIT(repeats - CCDCAP_SPI_PROMPT_REPEATS);
	wait_event_idle_timeout(cs->wait, kthread_should_stop(),
				msecs_to_jiffies(ms));
}

static void ccdcap_spi_serve(struct ccdcap_spi *cs, bool signalled)
{
	enum ccdcap_spi_outcome outcome = ccdcap_spi_read(cs);
	struct ccdcap_receiver *rx = &cs->rx;
	bool spurious = signalled && outcome == CCDCAP_SPI_EMPTY;

	if (signalled)
		ccdcap_spi_count(cs, spurious ? CCDCAP_SPURIOUS :
						CCDCAP_INTERRUPTS);
	else if (outcome == CCDCAP_SPI_DUE || outcome == CCDCAP_SPI_AGAIN)
		ccdcap_spi_count(cs, CCDCAP_MISSED_INTERRUPTS);

	while (outcome == CCDCAP_SPI_AGAIN && !kthread_should_stop()) {
		ccdcap_spi_pause(cs);
		outcome = ccdcap_spi_read(cs);
	}

	/* The sensor may only be slow to start. link_up() will tell. */
	if (outcome == CCDCAP_SPI_DOWN) {
		spin_lock_irq(&rx->lock);
		rx->report(rx, &(struct ccdcap_report){
			.event = CCDCAP_LINK_LOST,
		});
		spin_unlock_irq(&rx->lock);
	}

	/* A ready line that is stuck must not take a whole CPU. */
	if (spurious || outcome == CCDCAP_SPI_DOWN)
		schedule_timeout_idle(1);
}

static int ccdcap_spi_thread(void *data)
{
	struct ccdcap_spi *cs = data;
	int irq = cs->link.spi->irq;

	for (;;) {
		unsigned int ms = READ_ONCE(cs->framer.in_field) ?
				  CCDCAP_SPI_FIELD_POLL_MS :
				  CCDCAP_SPI_IDLE_POLL_MS;
		bool signalled;

		wait_event_idle_timeout(cs->wait, READ_ONCE(cs->signalled) ||
					kthread_should_stop(),
					msecs_to_jiffies(ms));
		if (kthread_should_stop())
			return 0;

		signalled = READ_ONCE(cs->signalled);
		ccdcap_spi_serve(cs, signalled);
		if (signalled) {
			WRITE_ONCE(cs->signalled, false);
			enable_irq(irq);
		}
	}
}

static irqreturn_t ccdcap_spi_irq(int irq, void *data)
{
	struct ccdcap_spi *cs = data;

	disable_irq_nosync(irq);
	WRITE_ONCE(cs->signalled, true);
	wake_up(&cs->wait);
	return IRQ_HANDLED;
}

static int ccdcap_spi_start(struct ccdcap_receiver *rx,
			    const struct ccdcap_layout *layout)
{
	struct ccdcap_spi *cs = to_ccdcap_spi(rx);
	int ret;

	ret = ccdcap_spi_link_start(&cs->link, layout->width,
				    layout->clock_rate);
	if (ret)
		return ret;

	cs->framer = (struct ccdcap_spi_framer){
		.rx = rx,
		.link = &cs->link,
		.layout = *layout,
	};
	cs->backlog = 0;
	cs->repeats = 0;
	cs->broken = false;
	cs->signalled = false;

	cs->thread = kthread_run(ccdcap_spi_thread, cs, "ccdcap/%s",
				 dev_name(rx->dev));
	if (IS_ERR(cs->thread)) {
		ccdcap_spi_link_stop(&cs->link);
		return PTR_ERR(cs->thread);
	}

	/* As an interrupt's thread would be: a late block marks the picture. */
	sched_set_fifo(cs->thread);
	enable_irq(cs->link.spi->irq);
	return 0;
}

static u32 ccdcap_spi_stop(struct ccdcap_receiver *rx)
{
	struct ccdcap_spi *cs = to_ccdcap_spi(rx);
	int irq = cs->link.spi->irq;

	disable_irq(irq);
	kthread_stop(cs->thread);
	/* Leave it disabled exactly once. */
	if (cs->signalled)
		enable_irq(irq);

	ccdcap_spi_link_stop(&cs->link);
	ccdcap_spi_framer_stop(&cs->framer);
	return cs->framer.frame;
}

static bool ccdcap_spi_link_up(struct ccdcap_receiver *rx)
{
	/* If the read must be repeated, the thread will find out why. */
	return ccdcap_spi_read(to_ccdcap_spi(rx)) != CCDCAP_SPI_DOWN;
}

/* The CPU fills the buffer, so its exporter must see to the caches. */
static int ccdcap_spi_prepare_buffer(struct vb2_buffer *vb)
{
	unsigned long address = (unsigned long)vb2_plane_vaddr(vb, 0);

	if (!address || !IS_ALIGNED(address, sizeof(__le16)))
		return -EINVAL;
	if (vb->memory != VB2_MEMORY_DMABUF)
		return 0;

	return dma_buf_begin_cpu_access(vb->planes[0].dbuf, DMA_TO_DEVICE);
}

static void ccdcap_spi_finish_buffer(struct vb2_buffer *vb)
{
	if (vb->memory == VB2_MEMORY_DMABUF)
		dma_buf_end_cpu_access(vb->planes[0].dbuf, DMA_TO_DEVICE);
}

/* The timing core's rates hold only if SCK is as fast as it was told. */
static int ccdcap_spi_check_pace(struct ccdcap_receiver *rx, u32 bps)
{
	struct ccdcap_spi *cs = to_ccdcap_spi(rx);
	struct device *dev = rx->dev;

	if (!bps)
		return dev_err_probe(dev, -EINVAL,
				     "the port must lead to a timing core with ccdcap,link-bps\n");

	if (cs->link.spi->max_speed_hz < bps)
		return dev_err_probe(dev, -EINVAL,
				     "spi-max-frequency is below the timing core's ccdcap,link-bps of %u\n",
				     bps);
	if (cs->link.speed_hz < bps)
		dev_warn(dev, "SCK is only %u Hz; frames may be late unless ccdcap,link-bps says so\n",
			 cs->link.speed_hz);
	return 0;
}

static const struct ccdcap_receiver_ops ccdcap_spi_ops = {
	.start = ccdcap_spi_start,
	.stop = ccdcap_spi_stop,
	.link_up = ccdcap_spi_link_up,
	.check_pace = ccdcap_spi_check_pace,
	.prepare_buffer = ccdcap_spi_prepare_buffer,
	.finish_buffer = ccdcap_spi_finish_buffer,
};

static int ccdcap_spi_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct ccdcap_spi *cs;
	int ret;

	if (spi->irq <= 0)
		return dev_err_probe(dev, -EINVAL,
				     "the ready line needs an interrupt\n");

	cs = devm_kzalloc(dev, sizeof(*cs), GFP_KERNEL);
	if (!cs)
		return -ENOMEM;

	cs->rx.dev = dev;
	cs->rx.ops = &ccdcap_spi_ops;
	cs->rx.mem_ops = &vb2_vmalloc_memops;
	spin_lock_init(&cs->rx.lock);
	mutex_init(&cs->lock);
	init_waitqueue_head(&cs->wait);

	ret = ccdcap_spi_link_probe(&cs->link, spi);
	if (ret)
		return ret;

	/* The line stays active until the thread reads, so mask it at once. */
	irq_set_status_flags(spi->irq, IRQ_DISABLE_UNLAZY);
	ret = devm_request_any_context_irq(dev, spi->irq, ccdcap_spi_irq,
					   IRQF_NO_AUTOEN, dev_name(dev), cs);
	if (ret < 0)
		return dev_err_probe(dev, ret, "cannot get the interrupt\n");

	return ccdcap_receiver_register(&cs->rx);
}

static void ccdcap_spi_remove(struct spi_device *spi)
{
	ccdcap_receiver_unregister(spi_get_drvdata(spi));
}

static void ccdcap_spi_shutdown(struct spi_device *spi)
{
	ccdcap_receiver_shutdown(spi_get_drvdata(spi));
}

static const struct of_device_id ccdcap_spi_of_match[] = {
	{ .compatible = "ccdcap,spi-capture-core" },
	{ }
};
MODULE_DEVICE_TABLE(of, ccdcap_spi_of_match);

static const struct spi_device_id ccdcap_spi_ids[] = {
	{ "spi-capture-core" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ccdcap_spi_ids);

static struct spi_driver ccdcap_spi_driver = {
	.driver = {
		.name = "ccdcap-capture-spi",
		.of_match_table = ccdcap_spi_of_match,
		.pm = pm_sleep_ptr(&ccdcap_receiver_pm_ops),
	},
	.id_table = ccdcap_spi_ids,
	.probe = ccdcap_spi_probe,
	.remove = ccdcap_spi_remove,
	.shutdown = ccdcap_spi_shutdown,
};
module_spi_driver(ccdcap_spi_driver);

CCDCAP_IMPORT_NS(DMA_BUF);
MODULE_DESCRIPTION("The ccdcap SPI capture core");
MODULE_LICENSE("GPL");
