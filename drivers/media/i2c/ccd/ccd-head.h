/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The camera head: a CCD, its AFE, their rails and the timing core that clocks
 * them. It runs what it is given, and knows nothing of the sub-device above it.
 */
#ifndef CCD_HEAD_H
#define CCD_HEAD_H

#include <linux/pm.h>

#include "compiler/ccd-timing.h"
#include "ccd-core.h"
#include "ccd-power.h"

struct v4l2_ctrl_handler;

/**
 * struct ccd_head - the hardware behind one sub-device
 * @dev: the SPI or I2C device, whose driver data this is
 * @board: what is fitted. Only its waves change after probe.
 * @default_waves: those that probe chose
 * @power: the rails, the clock and the reset line
 * @core: the timing core
 * @raster: the last that ccd_stream_apply() took
 * @settings: likewise
 * @timing: the program for @raster and @settings
 * @streaming: the core has been started
 * @gone: the device has been unbound
 *
 * After probe, the caller holds one lock of its own around every call and
 * every look at a member, and gives the same lock to the control handler.
 */
struct ccd_head {
	struct device *dev;
	struct ccd_board board;
	struct ccd_waves default_waves;
	struct ccd_power power;
	struct ccd_core core;
	struct ccd_raster raster;
	struct ccd_settings settings;
	struct ccd_timing timing;
	bool streaming;
	bool gone;
};

/* ccd-head.c */
extern const struct dev_pm_ops ccd_pm_ops;
int ccd_head_probe(struct ccd_head *head, struct device *dev,
		   struct regmap *regmap);
void ccd_head_shutdown(struct ccd_head *head);

/* ccd-stream.c */
int ccd_stream_apply(struct ccd_head *head, const struct ccd_raster *raster,
		     const struct ccd_settings *settings);
int ccd_stream_on(struct ccd_head *head);
void ccd_stream_off(struct ccd_head *head);
int ccd_stream_trigger(struct ccd_head *head);

/* ccd-phases.c */
void ccd_phases_add_control(struct ccd_head *head,
			    struct v4l2_ctrl_handler *handler);

#endif
