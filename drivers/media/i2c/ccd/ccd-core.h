/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The timing core's registers and program banks, over regmap. The caller keeps
 * the core powered, and makes one call at a time.
 */
#ifndef CCD_CORE_H
#define CCD_CORE_H

#include <linux/regmap.h>

#include "compiler/ccd-timing.h"
#include "ccd-cycle.h"

/**
 * struct ccd_core - the timing core, and what the driver knows of its contents
 * @dev: for messages
 * @regmap: its registers
 * @version: the value of CCDT_VERSION
 * @basic: that is 1.0
 * @phases: the parts of a clock that it plays; zero until it is identified
 * @pads: the last value of CCDT_PADS
 * @bank: what each bank holds; zero, which is no instruction, where unknown
 * @read_back: room to check an upload
 * @cycle: when the running program will change banks
 * @retries: operations that had to be repeated
 * @uploaded: program words written
 * @fault: the CCDT_FAULT_* bits of the last fault
 */
struct ccd_core {
	struct device *dev;
	struct regmap *regmap;
	u32 version;
	bool basic;
	u32 phases;
	u32 pads;
	u32 bank[2][CCDT_BANK_WORDS];
	u32 read_back[CCDT_BANK_WORDS];
	struct ccd_cycle cycle;
	u32 retries;
	u32 uploaded;
	u32 fault;
};

int ccd_core_identify(struct ccd_core *core);
int ccd_core_float(struct ccd_core *core, const struct ccd_board *board);
int ccd_core_drive(struct ccd_core *core);
int ccd_core_release(struct ccd_core *core);
int ccd_core_find_afe(struct ccd_core *core, const struct ccd_afe *afe);
int ccd_core_start(struct ccd_core *core, const struct ccd_board *board,
		   const struct ccd_raster *raster, u32 trigger,
		   const struct ccd_timing *timing);
int ccd_core_update(struct ccd_core *core, const struct ccd_board *board,
		    const struct ccd_timing *timing);
int ccd_core_trigger(struct ccd_core *core);
bool ccd_core_is_running(struct ccd_core *core);
int ccd_core_stop(struct ccd_core *core);

#endif
