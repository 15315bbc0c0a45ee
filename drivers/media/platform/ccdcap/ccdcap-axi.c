// SPDX-License-Identifier: GPL-2.0
/* The AXI capture core: a ring of buffer slots, which it fills by DMA */
#include <linux/bitfield.h>
#include <linux/clk.h>
#include <linux/dma-mapping.h>
#include <linux/interrupt.h>
#include <linux/iopoll.h>
#include <linux/mod_devicetable.h>
#include <linux/timer.h>

#include <media/videobuf2-dma-contig.h>

#include "ccdcap-axi.h"
#include "ccdcap-compat.h"
#include "ccdcap-receiver.h"

#define CCDCAP_AXI_DONE_MASK		(2 * CCDC_SLOTS - 1)
#define CCDCAP_AXI_DRAIN_POLL_US	20
#define CCDCAP_AXI_DRAIN_US		(2 * USEC_PER_SEC)
#define CCDCAP_AXI_WATCHDOG_DELAY	(HZ / 2)

/* The error flags go to user space as the core reports them. */
static_assert(CCDCAP_META_OVERFLOW == CCDC_RESULT_OVERFLOW);
static_assert(CCDCAP_META_SHORT == CCDC_RESULT_SHORT);
static_assert(CCDCAP_META_LONG == CCDC_RESULT_LONG);
static_assert(CCDCAP_META_BUS_ERROR == CCDC_RESULT_BUS_ERROR);
static_assert(CCDCAP_META_NO_RECORD == CCDC_RESULT_NO_RECORD);

/**
 * struct ccdcap_axi - one capture core
 * @rx: the receiver, whose lock guards the registers and all from @running on
 * @regs: its registers
 * @watchdog: catches what no interrupt reports
 * @running: the core is enabled
 * @begun: a frame has opened. CCDC_STARTED is 0 both before and in the first
 * @weave: two fields share a buffer
 * @slots: the buffers that the core holds
 * @queued: buffers given to the core since it was enabled
 * @done: buffers taken back
 * @records: those of the buffer that is being reported
 */
struct ccdcap_axi {
	struct ccdcap_receiver rx;
	void __iomem *regs;
	struct timer_list watchdog;

	bool running;
	bool begun;
	bool weave;
	struct ccdcap_buffer *slots[CCDC_SLOTS];
	u32 queued;
	u32 done;
	u16 records[2][CCDT_RECORD_LONG_WORDS];
};

static struct ccdcap_axi *to_ccdcap_axi(struct ccdcap_receiver *rx)
{
	return container_of(rx, struct ccdcap_axi, rx);
}

static void ccdcap_axi_fill_slots(struct ccdcap_receiver *rx)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);
	struct ccdcap_buffer *buffer;

	while (axi->running && axi->queued - axi->done < CCDC_SLOTS &&
	       !list_empty(&rx->buffers)) {
		buffer = list_first_entry(&rx->buffers, typeof(*buffer), link);
		list_del(&buffer->link);
		axi->slots[axi->queued++ % CCDC_SLOTS] = buffer;
		writel(vb2_dma_contig_plane_dma_addr(&buffer->vb.vb2_buf, 0),
		       axi->regs + CCDC_QUEUE);
	}
}

static const u16 *ccdcap_axi_read_record(struct ccdcap_axi *axi,
					 unsigned int slot, bool second)
{
	void __iomem *room = axi->regs + CCDC_RECORDS +
		(2 * slot + second) * CCDC_RECORD_ROOM * sizeof(u32);
	unsigned int i;

	for (i = 0; i < CCDT_RECORD_LONG_WORDS; i++)
		axi->records[second][i] = readl_relaxed(room + i * sizeof(u32));
	return axi->records[second];
}

static void ccdcap_axi_report_oldest(struct ccdcap_axi *axi)
{
	unsigned int slot = axi->done++ % CCDC_SLOTS;
	void __iomem *regs = axi->regs + slot * sizeof(u32);
	u32 result = readl_relaxed(regs + CCDC_RESULT);
	struct ccdcap_report report = {
		.event = CCDCAP_BUFFER_DONE,
		.frame = readl_relaxed(regs + CCDC_SEQUENCE),
		.buffer = axi->slots[slot],
		.errors = result & ~CCDC_RESULT_SECOND,
		.second = result & CCDC_RESULT_SECOND,
		.timestamp = ktime_get_ns(),
	};

	if (axi->rx.wants_records && !(result & CCDC_RESULT_NO_RECORD)) {
		report.last_record = ccdcap_axi_read_record(axi, slot,
							    report.second);
		report.first_record = report.last_record;
		if (axi->weave && report.second)
			report.first_record = ccdcap_axi_read_record(axi, slot,
								     false);
	}
	axi->rx.report(&axi->rx, &report);
}

/* Returns how many buffers were done. */
static u32 ccdcap_axi_collect(struct ccdcap_axi *axi)
{
	u32 finished = (readl(axi->regs + CCDC_DONE) - axi->done) &
		       CCDCAP_AXI_DONE_MASK;
	u32 i;

	/* A core that was reset counts from zero, and has finished nothing. */
	if (finished > axi->queued - axi->done ||
	    !readl_relaxed(axi->regs + CCDC_CONTROL))
		return 0;

	for (i = 0; i < finished; i++)
		ccdcap_axi_report_oldest(axi);
	ccdcap_axi_fill_slots(&axi->rx);
	return finished;
}

static void ccdcap_axi_report(struct ccdcap_axi *axi, enum ccdcap_event event)
{
	struct ccdcap_report report = {
		.event = event,
		.frame = readl(axi->regs + CCDC_STARTED),
	};

	axi->rx.report(&axi->rx, &report);
}

static u32 ccdcap_axi_wanted_irqs(const struct ccdcap_axi *axi)
{
	return CCDC_IRQ_DONE | CCDC_IRQ_LINK_LOST |
	       (axi->rx.frame_start_listeners ? CCDC_IRQ_START : 0);
}

static irqreturn_t ccdcap_axi_irq(int irq, void *data)
{
	struct ccdcap_axi *axi = data;
	u32 raised;

	spin_lock(&axi->rx.lock);
	raised = readl_relaxed(axi->regs + CCDC_IRQ);
	writel_relaxed(raised, axi->regs + CCDC_IRQ);
	axi->begun |= raised & CCDC_IRQ_START;
	raised &= axi->running ? ccdcap_axi_wanted_irqs(axi) : 0;
	axi->rx.counters[raised ? CCDCAP_INTERRUPTS : CCDCAP_SPURIOUS]++;

	if (raised & CCDC_IRQ_DONE)
		ccdcap_axi_collect(axi);
	if (raised & CCDC_IRQ_START)
		ccdcap_axi_report(axi, CCDCAP_FRAME_START);
	if (raised & CCDC_IRQ_LINK_LOST)
		ccdcap_axi_report(axi, CCDCAP_LINK_LOST);
	spin_unlock(&axi->rx.lock);

	return IRQ_RETVAL(raised);
}

static bool ccdcap_axi_link_up(struct ccdcap_receiver *rx)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);

	return readl(axi->regs + CCDC_CONTROL) &&
	       readl(axi->regs + CCDC_STATUS) & CCDC_STATUS_LINK;
}

/* On a whole second, where other timers wake the CPU anyway */
static void ccdcap_axi_arm_watchdog(struct ccdcap_axi *axi)
{
	mod_timer(&axi->watchdog,
		  round_jiffies_up(jiffies + CCDCAP_AXI_WATCHDOG_DELAY));
}

/* It looks at the link, never for frames, so no exposure can time out. */
static void ccdcap_axi_watchdog(struct timer_list *timer)
{
	struct ccdcap_axi *axi = container_of(timer, typeof(*axi), watchdog);
	unsigned long flags;

	spin_lock_irqsave(&axi->rx.lock, flags);
	if (axi->running) {
		if (ccdcap_axi_collect(axi))
			axi->rx.counters[CCDCAP_MISSED_INTERRUPTS]++;
		if (!ccdcap_axi_link_up(&axi->rx))
			ccdcap_axi_report(axi, CCDCAP_LINK_LOST);
		ccdcap_axi_arm_watchdog(axi);
	}
	spin_unlock_irqrestore(&axi->rx.lock, flags);
}

static int ccdcap_axi_drain(struct ccdcap_axi *axi)
{
	u32 status;
	int ret;

	ret = readl_poll_timeout(axi->regs + CCDC_STATUS, status,
				 !(status & CCDC_STATUS_BUSY),
				 CCDCAP_AXI_DRAIN_POLL_US, CCDCAP_AXI_DRAIN_US);
	if (ret)
		dev_crit(axi->rx.dev, "the memory bus does not answer\n");
	return ret;
}

static int ccdcap_axi_start(struct ccdcap_receiver *rx,
			    const struct ccdcap_layout *layout)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);
	int ret;

	ret = ccdcap_axi_drain(axi);
	if (ret)
		return ret;

	spin_lock_irq(&rx->lock);
	writel(FIELD_PREP(CCDC_FORMAT_PACK, layout->pack) |
	       FIELD_PREP(CCDC_FORMAT_WEAVE, layout->weave) |
	       FIELD_PREP(CCDC_FORMAT_SECOND_ON_TOP, layout->second_on_top),
	       axi->regs + CCDC_FORMAT);
	writel(FIELD_PREP(CCDC_GEOMETRY_WIDTH, layout->width) |
	       FIELD_PREP(CCDC_GEOMETRY_LINES, layout->lines),
	       axi->regs + CCDC_GEOMETRY);
	writel(layout->stride, axi->regs + CCDC_STRIDE);
	writel(layout->size, axi->regs + CCDC_SIZE);
	writel(CCDC_CONTROL_ENABLE, axi->regs + CCDC_CONTROL);
	writel(CCDC_IRQ_DONE | CCDC_IRQ_START | CCDC_IRQ_LINK_LOST,
	       axi->regs + CCDC_IRQ);
	writel(ccdcap_axi_wanted_irqs(axi), axi->regs + CCDC_IRQ_ENABLE);

	axi->running = true;
	axi->begun = false;
	axi->weave = layout->weave;
	axi->queued = 0;
	axi->done = 0;
	ccdcap_axi_fill_slots(rx);
	ccdcap_axi_arm_watchdog(axi);
	spin_unlock_irq(&rx->lock);
	return 0;
}

static void ccdcap_axi_disable(struct ccdcap_axi *axi)
{
	writel(0, axi->regs + CCDC_IRQ_ENABLE);
	writel(0, axi->regs + CCDC_CONTROL);
}

static u32 ccdcap_axi_stop(struct ccdcap_receiver *rx)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);
	u32 frame;

	spin_lock_irq(&rx->lock);
	axi->running = false;
	ccdcap_axi_collect(axi);
	frame = readl(axi->regs + CCDC_STARTED);
	ccdcap_axi_disable(axi);
	spin_unlock_irq(&rx->lock);

	timer_delete_sync(&axi->watchdog);
	ccdcap_axi_drain(axi);

	spin_lock_irq(&rx->lock);
	while (axi->queued != axi->done)
		list_add(&axi->slots[--axi->queued % CCDC_SLOTS]->link,
			 &rx->buffers);
	spin_unlock_irq(&rx->lock);
	return frame;
}

static int ccdcap_axi_prepare_buffer(struct vb2_buffer *vb)
{
	dma_addr_t address = vb2_dma_contig_plane_dma_addr(vb, 0);

	return IS_ALIGNED(address, CCDC_ALIGNMENT) ? 0 : -EINVAL;
}

static void ccdcap_axi_buffer_queued(struct ccdcap_receiver *rx)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);

	/* With no slot filled, all frames since the last buffer are dropped. */
	if (axi->running && axi->queued == axi->done &&
	    (axi->begun || readl(axi->regs + CCDC_IRQ) & CCDC_IRQ_START))
		ccdcap_axi_report(axi, CCDCAP_FRAME_DROPPED);
	ccdcap_axi_fill_slots(rx);
}

static void ccdcap_axi_sync_changed(struct ccdcap_receiver *rx)
{
	struct ccdcap_axi *axi = to_ccdcap_axi(rx);

	if (!axi->running)
		return;

	/* A frame that began while nobody listened is no news. */
	axi->begun |= readl(axi->regs + CCDC_IRQ) & CCDC_IRQ_START;
	writel(CCDC_IRQ_START, axi->regs + CCDC_IRQ);
	writel(ccdcap_axi_wanted_irqs(axi), axi->regs + CCDC_IRQ_ENABLE);
}

static const struct ccdcap_receiver_ops ccdcap_axi_ops = {
	.start = ccdcap_axi_start,
	.stop = ccdcap_axi_stop,
	.link_up = ccdcap_axi_link_up,
	.prepare_buffer = ccdcap_axi_prepare_buffer,
	.buffer_queued = ccdcap_axi_buffer_queued,
	.sync_changed = ccdcap_axi_sync_changed,
};

static int ccdcap_axi_identify(struct ccdcap_axi *axi)
{
	u32 id = readl(axi->regs + CCDC_ID);
	u32 major;

	if (id != CCDC_ID_VALUE)
		return dev_err_probe(axi->rx.dev, -ENODEV,
				     "no capture core: the ID reads %#010x\n",
				     id);

	major = FIELD_GET(CCDC_VERSION_MAJOR, readl(axi->regs + CCDC_VERSION));
	if (major != CCDC_MAJOR_VALUE)
		return dev_err_probe(axi->rx.dev, -ENODEV,
				     "capture core version %u is not supported\n",
				     major);
	return 0;
}

static int ccdcap_axi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct resource *window;
	struct ccdcap_axi *axi;
	struct clk *clk;
	int irq, ret;

	axi = devm_kzalloc(dev, sizeof(*axi), GFP_KERNEL);
	if (!axi)
		return -ENOMEM;

	axi->rx.dev = dev;
	axi->rx.ops = &ccdcap_axi_ops;
	axi->rx.mem_ops = &vb2_dma_contig_memops;
	spin_lock_init(&axi->rx.lock);
	timer_setup(&axi->watchdog, ccdcap_axi_watchdog, 0);

	axi->regs = devm_platform_get_and_ioremap_resource(pdev, 0, &window);
	if (IS_ERR(axi->regs))
		return PTR_ERR(axi->regs);
	if (resource_size(window) < SZ_4K)
		return dev_err_probe(dev, -EINVAL, "reg must cover 4 KiB\n");

	irq = platform_get_irq(pdev, 0);
	if (irq < 0)
		return irq;

	clk = devm_clk_get_enabled(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk),
				     "cannot get the bus clock\n");

	ret = ccdcap_axi_identify(axi);
	if (ret)
		return ret;

	/* An earlier kernel may have left it running. */
	ccdcap_axi_disable(axi);

	ret = dma_set_mask_and_coherent(dev, DMA_BIT_MASK(32));
	if (ret)
		return ret;

	ret = vb2_dma_contig_set_max_seg_size(dev, DMA_BIT_MASK(32));
	if (ret)
		return ret;

	ret = devm_request_irq(dev, irq, ccdcap_axi_irq, 0, dev_name(dev), axi);
	if (ret)
		return ret;

	return ccdcap_receiver_register(&axi->rx);
}

static void ccdcap_axi_remove(struct platform_device *pdev)
{
	ccdcap_receiver_unregister(platform_get_drvdata(pdev));
}

static void ccdcap_axi_shutdown(struct platform_device *pdev)
{
	ccdcap_receiver_shutdown(platform_get_drvdata(pdev));
}

static const struct of_device_id ccdcap_axi_of_match[] = {
	{ .compatible = "ccdcap,capture-core" },
	{ }
};
MODULE_DEVICE_TABLE(of, ccdcap_axi_of_match);

struct platform_driver ccdcap_axi_driver = {
	.driver = {
		.name = "ccdcap",
		.of_match_table = ccdcap_axi_of_match,
		.pm = pm_sleep_ptr(&ccdcap_receiver_pm_ops),
	},
	.probe = ccdcap_axi_probe,
	CCDCAP_PLATFORM_REMOVE(ccdcap_axi_remove),
	.shutdown = ccdcap_axi_shutdown,
};
