/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The camera head: a CCD, its AFE, their rails and the timing core that clocks
 * them. It runs what it is given, and knows nothing of the sub-device above it.
 */
#ifndef CCD_HEAD_H
#define CCD_HEAD_H

#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/workqueue.h>

#include "compiler/ccd-description.h"
#include "ccd-core.h"
#include "ccd-power.h"

/* The stages of power-up. Until CCD_STAGE_VL, each is that many rails. */
enum ccd_stage {
	CCD_STAGE_OFF,
	CCD_STAGE_VDD,
	CCD_STAGE_VSUB,
	CCD_STAGE_VH,
	CCD_STAGE_VL,
	CCD_STAGE_PARKED,
	/* In place of a stage to be held at: the head is an ordinary camera. */
	CCD_NOT_HELD,
};

/**
 * struct ccd_head - the hardware behind one sub-device
 * @dev: the SPI or I2C device, whose driver data this is
 * @lock: guards the head after probe, and the sub-device's states and controls
 * @description: the sensor's profile, unless it is built in
 * @board: what is fitted. Only its waves change after probe.
 * @default_waves: those that probe chose
 * @power: the rails, the clock and the reset line
 * @core: the timing core
 * @hold: the stage at which it is held. A held head has no sub-device.
 * @fitted: @board has been completed for the core
 * @parked: the pins are known to be driven, and SUB to have settled
 * @retry: tries again to power down, after a failure
 * @retry_ms: how long it waits
 * @streaming: the receiver has enabled the stream, which may be paused
 * @gone: the device has been unbound
 */
struct ccd_head {
	struct device *dev;
	struct mutex lock; /* the sensor driver's outermost */
	struct ccd_description description;
	struct ccd_board board;
	struct ccd_waves default_waves;
	struct ccd_power power;
	struct ccd_core core;
	enum ccd_stage hold;
	bool fitted;
	bool parked;
	struct delayed_work retry;
	unsigned int retry_ms;
	bool streaming;
	bool gone;
};

extern const struct dev_pm_ops ccd_pm_ops;

int ccd_head_runtime_suspend(struct device *dev);
int ccd_head_runtime_resume(struct device *dev);
extern const char * const ccd_stage_names[CCD_NOT_HELD + 1];
int ccd_head_probe(struct ccd_head *head, struct device *dev,
		   struct regmap *regmap, enum ccd_stage hold);
int ccd_head_hold(struct ccd_head *head, enum ccd_stage stage);
int ccd_head_get(struct ccd_head *head);
void ccd_head_shutdown(struct ccd_head *head);

#endif
