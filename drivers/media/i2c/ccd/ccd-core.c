// SPDX-License-Identifier: GPL-2.0
/*
 * Neither bus has a checksum, so everything written is read back, and every
 * operation here can be repeated safely after a failure at any point.
 */
#include <linux/device.h>
#include <linux/string.h>

#include "ccd-core.h"

#define CCD_ATTEMPTS	3

static bool ccd_retry(struct ccd_core *core, bool failed, unsigned int *failures)
{
	if (!failed || ++*failures == CCD_ATTEMPTS)
		return false;

	core->retries++;
	return true;
}

static int ccd_write_checked(struct ccd_core *core, u32 reg, const u32 *words, size_t count)
{
	int ret;

	ret = regmap_bulk_write(core->regmap, reg, words, count);
	if (ret)
		return ret;

	ret = regmap_bulk_read(core->regmap, reg, core->read_back, count);
	if (ret)
		return ret;

	return memcmp(words, core->read_back, count * sizeof(*words)) ? -EBADMSG : 0;
}

static int ccd_set_drive(struct ccd_core *core, u32 drive)
{
	return ccd_write_checked(core, CCDT_DRIVE, &drive, 1);
}

static int ccd_try_stop(struct ccd_core *core)
{
	u32 status;
	int ret;

	ret = regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_STOP | CCDT_COMMAND_CANCEL);
	if (ret)
		return ret;

	/* It waits for one pulse at most, which is over before the next transfer. */
	ret = regmap_read(core->regmap, CCDT_STATUS, &status);
	if (ret)
		return ret;

	return status & CCDT_STATUS_RUNNING ? -EBUSY : 0;
}

static int ccd_try_release(struct ccd_core *core)
{
	int ret;

	ret = ccd_try_stop(core);
	if (ret)
		return ret;

	return ccd_set_drive(core, 0);
}

/* The core takes a new polarity only while the pins float. */
static int ccd_try_park(struct ccd_core *core, const struct ccd_board *board)
{
	int ret;

	ret = ccd_try_release(core);
	if (ret)
		return ret;

	ret = ccd_write_checked(core, CCDT_INVERT, &board->inverted_pins, 1);
	if (ret)
		return ret;

	return ccd_set_drive(core, CCDT_DRIVE_ENABLE);
}

static int ccd_identify(struct ccd_core *core)
{
	unsigned int failures = 0;
	u32 id[2];
	int ret;

	/* After a broken I2C read, the next one frees the bus and returns nonsense. */
	do {
		ret = regmap_bulk_read(core->regmap, CCDT_ID, id, ARRAY_SIZE(id));
	} while (ccd_retry(core, ret || id[0] != CCDT_ID_VALUE, &failures));
	if (ret) {
		dev_err(core->dev, "the timing core does not answer: %pe\n", ERR_PTR(ret));
		return ret;
	}

	if (id[0] != CCDT_ID_VALUE) {
		dev_err(core->dev, "no timing core: the ID reads %#010x\n", id[0]);
		return -ENODEV;
	}

	core->version = id[1];
	if (FIELD_GET(CCDT_VERSION_MAJOR, id[1]) != CCDT_MAJOR_VALUE) {
		dev_err(core->dev, "timing core version %lu is not supported\n",
			FIELD_GET(CCDT_VERSION_MAJOR, id[1]));
		return -ENODEV;
	}
	return 0;
}

/* Brings the core from any state to driving idle levels. */
int ccd_core_park(struct ccd_core *core, const struct ccd_board *board)
{
	unsigned int failures = 0;
	int ret;

	memset(core->bank, 0, sizeof(core->bank));
	ret = ccd_identify(core);
	if (ret)
		return ret;

	do {
		ret = ccd_try_park(core, board);
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		dev_err(core->dev, "cannot park the pins: %pe\n", ERR_PTR(ret));
	return ret;
}

/* Parks the pins, whatever the core was doing. */
int ccd_core_halt(struct ccd_core *core)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_try_stop(core);
	} while (ccd_retry(core, ret, &failures));
	return ret;
}

/* Leaves the pins to the board's resistors. */
void ccd_core_release(struct ccd_core *core)
{
	unsigned int failures = 0;

	while (ccd_retry(core, ccd_try_release(core), &failures))
		;
}

static int ccd_upload_changes(struct ccd_core *core, unsigned int bank,
			      const struct ccd_program *program)
{
	const u32 *words = program->words;
	u32 *known = core->bank[bank];
	unsigned int first, end;
	int ret;

	for (first = 0; first < program->length; first = end + 1) {
		end = first;
		while (end < program->length && words[end] != known[end])
			end++;
		if (end == first)
			continue;

		ret = ccd_write_checked(core, (bank ? CCDT_BANK1 : CCDT_BANK0) + first,
					&words[first], end - first);
		if (ret) {
			/* If it was the address that suffered, any word may have. */
			memset(known, 0, sizeof(core->bank[bank]));
			return ret;
		}
		memcpy(&known[first], &words[first], (end - first) * sizeof(*words));
		core->uploaded += end - first;
	}
	return 0;
}

static int ccd_load_idle_bank(struct ccd_core *core, const struct ccd_program *program)
{
	u32 status;
	int ret;

	/* Once no commit waits, the idle bank stays idle. */
	ret = regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_CANCEL);
	if (ret)
		return ret;

	ret = regmap_read(core->regmap, CCDT_STATUS, &status);
	if (ret)
		return ret;

	return ccd_upload_changes(core, !(status & CCDT_STATUS_BANK), program);
}

static u32 ccd_phases(const u32 *waves)
{
	return waves[0] | waves[1] << CCD_WAVE_SLOTS | waves[2] << 2 * CCD_WAVE_SLOTS;
}

static int ccd_try_set_up(struct ccd_core *core, const struct ccd_board *board,
			  const struct ccd_raster *raster, u32 trigger,
			  const struct ccd_program *program)
{
	const u32 setup[] = {
		raster->window,
		[CCDT_CLAMP - CCDT_WINDOW] = raster->clamp,
		[CCDT_PIPELINE - CCDT_WINDOW] = board->pipeline_delay,
		[CCDT_TRIGGER - CCDT_WINDOW] = trigger,
		[CCDT_PHASE_CCD - CCDT_WINDOW] = ccd_phases(&board->waves[CCD_H1]),
		[CCDT_PHASE_AFE - CCDT_WINDOW] = ccd_phases(&board->waves[CCD_SHP]),
	};
	u32 state[2];
	int ret;

	ret = regmap_bulk_read(core->regmap, CCDT_STATUS, state, ARRAY_SIZE(state));
	if (ret)
		return ret;

	/* The FPGA was reset meanwhile, or something else has started the core. */
	if (state[0] & CCDT_STATUS_RUNNING || !state[CCDT_DRIVE - CCDT_STATUS]) {
		ret = ccd_core_park(core, board);
		if (ret)
			return ret;
	}

	ret = ccd_write_checked(core, CCDT_WINDOW, setup, ARRAY_SIZE(setup));
	if (ret)
		return ret;

	return ccd_load_idle_bank(core, program);
}

/* A write that reports failure may have worked, and a second commit would change banks. */
static int ccd_try_run(struct ccd_core *core, bool again)
{
	u32 status = 0;
	int ret = again ? regmap_read(core->regmap, CCDT_STATUS, &status) : 0;

	if (ret || status & CCDT_STATUS_RUNNING)
		return ret;

	return regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_COMMIT | CCDT_COMMAND_START);
}

int ccd_core_start(struct ccd_core *core, const struct ccd_board *board,
		   const struct ccd_raster *raster, u32 trigger,
		   const struct ccd_program *program)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_try_set_up(core, board, raster, trigger, program);
	} while (ccd_retry(core, ret, &failures));

	if (!ret) {
		failures = 0;
		do {
			ret = ccd_try_run(core, failures);
		} while (ccd_retry(core, ret, &failures));
	}
	if (ret) {
		dev_err(core->dev, "cannot start the timing core: %pe\n", ERR_PTR(ret));
		return ret;
	}

	/*
	 * Fill the other bank while the first frame is exposed, so that even the
	 * first change is a small upload. If this fails, that is only slower.
	 */
	ccd_load_idle_bank(core, program);
	return 0;
}

/* The program takes over when the running cycle ends. */
int ccd_core_update(struct ccd_core *core, const struct ccd_program *program)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_load_idle_bank(core, program);
		if (!ret)
			ret = regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_COMMIT);
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		dev_err(core->dev, "cannot load the program: %pe\n", ERR_PTR(ret));
	return ret;
}

/* Not repeated, as that might make two triggers of one */
int ccd_core_trigger(struct ccd_core *core)
{
	return regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_TRIGGER);
}

static void ccd_report_fault(struct ccd_core *core, u32 fault)
{
	static const struct {
		u32 bit;
		const char *cause;
	} faults[] = {
		{ CCDT_FAULT_PULSE_WIDTH, "a readout pulse was too long" },
		{ CCDT_FAULT_PULSE_DUTY, "a readout pulse came too soon" },
		{ CCDT_FAULT_GATE_LEVEL, "a gate was pulsed from the wrong level" },
		{ CCDT_FAULT_SUB, "a SUB pulse was too long or came too soon" },
		{ CCDT_FAULT_INSTRUCTION, "a bad instruction" },
		{ CCDT_FAULT_CLOCK, "the pixel clock stopped" },
	};
	unsigned int i;

	core->fault = fault;
	for (i = 0; i < ARRAY_SIZE(faults); i++)
		if (fault & faults[i].bit)
			dev_err(core->dev, "an interlock tripped: %s\n", faults[i].cause);
}

/* Return: 0 only if the core was running well, and is now parked. */
int ccd_core_stop(struct ccd_core *core)
{
	unsigned int failures = 0;
	u32 status;
	int ret;

	do {
		ret = regmap_read(core->regmap, CCDT_STATUS, &status);
		if (!ret)
			ret = ccd_try_stop(core);
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		return ret;

	if (status & CCDT_STATUS_FAULT)
		ccd_report_fault(core, FIELD_GET(CCDT_STATUS_FAULT, status));
	return status & CCDT_STATUS_RUNNING ? 0 : -EIO;
}
