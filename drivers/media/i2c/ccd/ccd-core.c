// SPDX-License-Identifier: GPL-2.0
/*
 * Neither bus has a checksum, so everything written is read back, and every
 * operation here can be repeated safely after a failure at any point.
 */
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/log2.h>
#include <linux/string.h>

#include "ccd-core.h"
#include "ccd-pulls.h"

#define CCD_ATTEMPTS		3
/* The registers from CCDT_WINDOW on, which describe a stream */
#define CCD_SETUP(reg)		((reg) - CCDT_WINDOW)
#define CCD_SETUP_WORDS		CCD_SETUP(CCDT_EDGES + CCD_WAVES)
/* The transfers of an update that carry no program, and some to spare */
#define CCD_UPDATE_TRANSFERS	8
#define CCD_COMMIT_POLL_US	200
#define CCD_COMMIT_WAIT_NS	(100 * NSEC_PER_MSEC)

static bool ccd_retry(struct ccd_core *core, bool failed,
		      unsigned int *failures)
{
	if (!failed || ++*failures == CCD_ATTEMPTS)
		return false;

	core->retries++;
	return true;
}

static int ccd_write_checked(struct ccd_core *core, u32 reg, const u32 *words,
			     size_t count)
{
	int ret;

	ret = regmap_bulk_write(core->regmap, reg, words, count);
	if (ret)
		return ret;

	ret = regmap_bulk_read(core->regmap, reg, core->read_back, count);
	if (ret)
		return ret;

	if (memcmp(words, core->read_back, count * sizeof(*words)))
		return -EBADMSG;
	return 0;
}

static int ccd_set_drive(struct ccd_core *core, u32 drive)
{
	return ccd_write_checked(core, CCDT_DRIVE, &drive, 1);
}

static int ccd_try_stop(struct ccd_core *core)
{
	u32 status;
	int ret;

	ret = regmap_write(core->regmap, CCDT_COMMAND,
			   CCDT_COMMAND_STOP | CCDT_COMMAND_CANCEL);
	if (ret)
		return ret;

	/* It waits for one pulse at most, which is shorter than a transfer. */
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

static int ccd_count_phases(struct ccd_core *core, u32 *phases)
{
	unsigned int failures = 0;
	u32 features = 0;
	int ret;

	do {
		ret = regmap_read(core->regmap, CCDT_FEATURES, &features);
		*phases = FIELD_GET(CCDT_FEATURES_PHASES, features);
		if (!ret && (*phases < CCD_BASIC_PHASES ||
			     !is_power_of_2(*phases)))
			ret = -ENODEV;
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		dev_err(core->dev, "cannot read the core's phases: %pe\n",
			ERR_PTR(ret));

	*phases = min_t(u32, *phases, CCD_MAX_PHASES);
	return ret;
}

/**
 * ccd_core_identify - find the core after power-up or a reset
 * @core: gets its version and phases, and forgets its banks
 *
 * Return: 0 or an error, which is logged. A core that can do more or less than
 * the one that was first found is an error too.
 */
int ccd_core_identify(struct ccd_core *core)
{
	u32 id[2], phases = CCD_BASIC_PHASES;
	unsigned int failures = 0;
	bool basic;
	int ret;

	memset(core->bank, 0, sizeof(core->bank));

	/* After a broken I2C read, the next frees the bus and reads nonsense */
	do {
		ret = regmap_bulk_read(core->regmap, CCDT_ID, id,
				       ARRAY_SIZE(id));
	} while (ccd_retry(core, ret || id[0] != CCDT_ID_VALUE, &failures));
	if (ret) {
		dev_err(core->dev, "the timing core does not answer: %pe\n",
			ERR_PTR(ret));
		return ret;
	}

	if (id[0] != CCDT_ID_VALUE) {
		dev_err(core->dev, "no timing core: the ID reads %#010x\n",
			id[0]);
		return -ENODEV;
	}

	core->version = id[1];
	if (FIELD_GET(CCDT_VERSION_MAJOR, id[1]) != CCDT_MAJOR_VALUE) {
		dev_err(core->dev, "timing core version %lu is not supported\n",
			FIELD_GET(CCDT_VERSION_MAJOR, id[1]));
		return -ENODEV;
	}

	basic = !FIELD_GET(CCDT_VERSION_MINOR, id[1]);
	if (!basic) {
		ret = ccd_count_phases(core, &phases);
		if (ret)
			return ret;
	}

	if (core->phases && (core->basic != basic || core->phases != phases)) {
		dev_err(core->dev, "the timing core has changed; bind the driver again\n");
		return -ENODEV;
	}
	core->basic = basic;
	core->phases = phases;
	return 0;
}

/* The core takes a new polarity only while the pins float. */
static int ccd_try_float(struct ccd_core *core, const struct ccd_board *board)
{
	u32 invert = board->inverted_pins;
	int ret;

	ret = ccd_try_release(core);
	if (ret)
		return ret;

	/* To the core, SHP and SHD are always active low. */
	if (board->afe->samples_on_fall)
		invert ^= CCDT_INVERT_SAMPLE;
	ret = ccd_write_checked(core, CCDT_INVERT, &invert, 1);
	if (ret || core->basic)
		return ret;

	/* Those transfers have outlasted CCDT_FLOAT_CLOCKS. */
	return regmap_read(core->regmap, CCDT_PADS, &core->pads);
}

/**
 * ccd_core_float - let the pins go, set their polarity, and check the wiring
 * @core: identified, and otherwise in any state
 * @board: for its inverted pins
 *
 * Return: 0, -EINVAL if the board's resistors contradict the device tree, or
 * the bus's error. Either is logged.
 */
int ccd_core_float(struct ccd_core *core, const struct ccd_board *board)
{
	unsigned int failures = 0;
	bool mismatch;
	int ret;

	do {
		ret = ccd_try_float(core, board);
		mismatch = !ret && !core->basic &&
			   !ccd_pulls_match(board, core->pads);
	} while (ccd_retry(core, ret || mismatch, &failures));
	if (mismatch) {
		ccd_pulls_explain(core->dev, board, core->pads);
		return -EINVAL;
	}
	if (ret)
		dev_err(core->dev, "cannot set the pins' polarity: %pe\n",
			ERR_PTR(ret));
	return ret;
}

/**
 * ccd_core_drive - drive the pins to their parked levels
 * @core: after ccd_core_float(), and with every rail up
 *
 * Return: 0 or an error, which is logged.
 */
int ccd_core_drive(struct ccd_core *core)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_set_drive(core, CCDT_DRIVE_ENABLE);
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		dev_err(core->dev, "cannot park the pins: %pe\n", ERR_PTR(ret));
	return ret;
}

/**
 * ccd_core_release - stop the core, and leave its pins to the board's resistors
 * @core: in any state
 *
 * Return: 0, or an error if the pins may still be driven.
 */
int ccd_core_release(struct ccd_core *core)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_try_release(core);
	} while (ccd_retry(core, ret, &failures));
	return ret;
}

static int ccd_try_echo(struct ccd_core *core, const struct ccd_afe *afe,
			u32 data)
{
	const struct ccd_afe_echo *echo = afe->echo;
	u32 order = afe->msb_first ? CCDT_AFE_MSB_FIRST : 0;
	u32 asking = BITS_PER_TYPE(echo->read) - echo->data_bits;
	u32 mask = BIT(echo->data_bits) - 1, answer;
	int ret;

	ret = regmap_write(core->regmap, CCDT_AFE,
			   order | echo->write | (data & mask));
	if (ret)
		return ret;

	ret = regmap_write(core->regmap, CCDT_AFE, order | echo->read |
			   FIELD_PREP(CCDT_AFE_RELEASE, asking));
	if (ret)
		return ret;

	ret = regmap_read(core->regmap, CCDT_AFE, &answer);
	if (ret)
		return ret;

	return (answer ^ data) & mask ? -ENODEV : 0;
}

/**
 * ccd_core_find_afe - check that a front end with read-back is there
 * @core: with its pins parked
 * @afe: what the device tree names
 *
 * Return: 0, also if it has no read-back, or an error, which is logged.
 */
int ccd_core_find_afe(struct ccd_core *core, const struct ccd_afe *afe)
{
	/* Neither a stuck wire, nor a slip of a bit, gives this back. */
	const u32 pattern = 0xa14b;
	unsigned int failures = 0;
	int ret;

	if (!afe->echo)
		return 0;

	do {
		ret = ccd_try_echo(core, afe, pattern);
	} while (ccd_retry(core, ret, &failures));
	if (ret)
		dev_err(core->dev, "the %s does not answer: %pe\n", afe->name,
			ERR_PTR(ret));
	return ret;
}

static unsigned int ccd_idle_bank(u32 status)
{
	return !(status & CCDT_STATUS_BANK);
}

static int ccd_upload_changes(struct ccd_core *core, unsigned int bank,
			      const struct ccd_program *program)
{
	u32 base = bank ? CCDT_BANK1 : CCDT_BANK0;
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

		ret = ccd_write_checked(core, base + first, &words[first],
					end - first);
		if (ret) {
			/* If the address suffered, any word may have. */
			memset(known, 0, sizeof(core->bank[bank]));
			return ret;
		}
		memcpy(&known[first], &words[first],
		       (end - first) * sizeof(*words));
		core->uploaded += end - first;
	}
	return 0;
}

static int ccd_load_idle_bank(struct ccd_core *core,
			      const struct ccd_program *program)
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

	return ccd_upload_changes(core, ccd_idle_bank(status), program);
}

/* Three pins, in eighths of a pixel, as core 1.0 takes them */
static u32 ccd_pack_levels(const struct ccd_edges *pins)
{
	return ccd_edges_to_levels(pins[0], CCD_BASIC_PHASES) |
	       ccd_edges_to_levels(pins[1], CCD_BASIC_PHASES) << 8 |
	       ccd_edges_to_levels(pins[2], CCD_BASIC_PHASES) << 16;
}

static u32 ccd_pack_edges(const struct ccd_board *board, enum ccd_wave pin,
			  u32 divider)
{
	struct ccd_edges edges = board->waves.pin[pin];
	u32 units = divider * CCDT_EDGE_UNITS;

	if (board->afe->samples_on_fall && (pin == CCD_SHP || pin == CCD_SHD))
		swap(edges.rise, edges.fall);
	return FIELD_PREP(CCDT_EDGES_RISE,
			  edges.rise * units / CCD_PIXEL_UNITS) |
	       FIELD_PREP(CCDT_EDGES_FALL,
			  edges.fall * units / CCD_PIXEL_UNITS);
}

static u32 ccd_pack_scan(const struct ccd_afe *afe, u32 divider)
{
	u32 last = divider - 1;
	u32 scan = CCDT_SCAN_EDGES | FIELD_PREP(CCDT_SCAN_LAST_CLOCK, last);

	if (!afe->byte_wide)
		return scan | FIELD_PREP(CCDT_SCAN_TAKE, last);

	return scan | CCDT_SCAN_BYTES | FIELD_PREP(CCDT_SCAN_TAKE_HIGH, last) |
	       FIELD_PREP(CCDT_SCAN_TAKE, last / 2);
}

static int ccd_write_setup(struct ccd_core *core, const struct ccd_board *board,
			   const struct ccd_raster *raster, u32 trigger)
{
	const struct ccd_edges *pins = board->waves.pin;
	u32 divider = raster->geometry.divider;
	u32 setup[CCD_SETUP_WORDS] = {
		[CCD_SETUP(CCDT_WINDOW)] = raster->window,
		[CCD_SETUP(CCDT_CLAMP)] = raster->clamp,
		[CCD_SETUP(CCDT_PIPELINE)] = board->pipeline_delay,
		[CCD_SETUP(CCDT_TRIGGER)] = trigger,
		[CCD_SETUP(CCDT_SCAN)] = ccd_pack_scan(board->afe, divider),
		[CCD_SETUP(CCDT_SETTLE)] = raster->settle,
	};
	enum ccd_wave pin;

	if (core->basic) {
		setup[CCD_SETUP(CCDT_PHASE_CCD)] = ccd_pack_levels(pins);
		setup[CCD_SETUP(CCDT_PHASE_AFE)] =
			ccd_pack_levels(pins + CCD_SHP);
		return ccd_write_checked(core, CCDT_WINDOW, setup,
					 CCD_SETUP(CCDT_SCAN));
	}

	for (pin = 0; pin < CCD_WAVES; pin++)
		setup[CCD_SETUP(CCDT_EDGES + pin)] =
			ccd_pack_edges(board, pin, divider);
	return ccd_write_checked(core, CCDT_WINDOW, setup, CCD_SETUP_WORDS);
}

static int ccd_try_set_up(struct ccd_core *core, const struct ccd_board *board,
			  const struct ccd_raster *raster, u32 trigger,
			  const struct ccd_program *program)
{
	u32 state[2];
	int ret;

	ret = regmap_bulk_read(core->regmap, CCDT_STATUS, state,
			       ARRAY_SIZE(state));
	if (ret)
		return ret;

	/* The FPGA was reset meanwhile, or something else has started it. */
	if (state[0] & CCDT_STATUS_RUNNING ||
	    !state[CCDT_DRIVE - CCDT_STATUS]) {
		ret = ccd_core_identify(core);
		if (ret)
			return ret;
		ret = ccd_core_float(core, board);
		if (ret)
			return ret;
		ret = ccd_core_drive(core);
		if (ret)
			return ret;
	}

	ret = ccd_write_setup(core, board, raster, trigger);
	if (ret)
		return ret;

	return ccd_load_idle_bank(core, program);
}

static int ccd_try_run(struct ccd_core *core, bool is_retry)
{
	u32 status;
	int ret;

	/* A write that failed may have worked; a second would change banks. */
	if (is_retry) {
		ret = regmap_read(core->regmap, CCDT_STATUS, &status);
		if (ret || status & CCDT_STATUS_RUNNING)
			return ret;
	}

	return regmap_write(core->regmap, CCDT_COMMAND,
			    CCDT_COMMAND_COMMIT | CCDT_COMMAND_START);
}

/**
 * ccd_core_start - set the core up for a stream, and run its program
 * @core: with every rail up
 * @board: the hardware
 * @raster: the stream's
 * @trigger: the value of CCDT_TRIGGER
 * @timing: compiled for @raster
 *
 * Return: 0, or an error, which is logged and leaves the core in any state.
 */
int ccd_core_start(struct ccd_core *core, const struct ccd_board *board,
		   const struct ccd_raster *raster, u32 trigger,
		   const struct ccd_timing *timing)
{
	unsigned int failures = 0;
	s64 before, now;
	int ret;

	do {
		ret = ccd_try_set_up(core, board, raster, trigger,
				     &timing->program);
	} while (ccd_retry(core, ret, &failures));

	before = ktime_get_ns();
	if (!ret) {
		failures = 0;
		do {
			ret = ccd_try_run(core, failures > 0);
		} while (ccd_retry(core, ret, &failures));
	}
	if (ret) {
		dev_err(core->dev, "cannot start the timing core: %pe\n",
			ERR_PTR(ret));
		return ret;
	}

	now = ktime_get_ns();
	ccd_cycle_start(&core->cycle, now, now - before,
			ccd_clocks_to_ns(board, timing->start_clocks),
			ccd_clocks_to_ns(board, timing->frame_clocks));

	/*
	 * Fill the other bank while the first frame is exposed, so that even
	 * the first change is a small upload. A failure only makes it slower.
	 */
	ccd_load_idle_bank(core, &timing->program);
	return 0;
}

static unsigned int ccd_count_changes(const u32 *known,
				      const struct ccd_program *program)
{
	unsigned int i, changes = 0;

	for (i = 0; i < program->length; i++)
		changes += known[i] != program->words[i];
	return changes;
}

/*
 * Reads the status. If a commit waits, and its cycle could end before this
 * program would have replaced it, that commit has its frame first. The wait has
 * a limit, as a trigger or a slow receiver can put the end off for any time.
 */
static int ccd_await_bank(struct ccd_core *core,
			  const struct ccd_program *program, u32 *status)
{
	s64 start = ktime_get_ns(), waiting_at = 0;

	for (;;) {
		s64 before = ktime_get_ns(), now;
		unsigned int transfers;
		int ret;

		ret = regmap_read(core->regmap, CCDT_STATUS, status);
		if (ret)
			return ret;

		now = ktime_get_ns();
		if (!(*status & CCDT_STATUS_PENDING)) {
			ccd_cycle_taken(&core->cycle, waiting_at, now);
			return 0;
		}

		/* Each word is written and read back. */
		transfers = CCD_UPDATE_TRANSFERS + 2 *
			ccd_count_changes(core->bank[ccd_idle_bank(*status)],
					  program);
		if (!(*status & CCDT_STATUS_RUNNING) ||
		    now - start > CCD_COMMIT_WAIT_NS ||
		    !ccd_cycle_may_end(&core->cycle,
				       now + transfers * (now - before)))
			return 0;

		waiting_at = before;
		fsleep(CCD_COMMIT_POLL_US);
	}
}

static int ccd_try_update(struct ccd_core *core,
			  const struct ccd_program *program)
{
	u32 status;
	int ret;

	ret = ccd_await_bank(core, program, &status);
	if (ret)
		return ret;

	if (status & CCDT_STATUS_PENDING)
		ret = ccd_load_idle_bank(core, program);
	else
		ret = ccd_upload_changes(core, ccd_idle_bank(status), program);
	if (ret)
		return ret;

	return regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_COMMIT);
}

/**
 * ccd_core_update - have a new program take over when the running cycle ends
 * @core: started
 * @board: the hardware
 * @timing: compiled for the stream's raster
 *
 * Near the end of a cycle this may sleep until the next has begun.
 *
 * Return: 0, or an error, which is logged and leaves either program to run.
 */
int ccd_core_update(struct ccd_core *core, const struct ccd_board *board,
		    const struct ccd_timing *timing)
{
	unsigned int failures = 0;
	int ret;

	do {
		ret = ccd_try_update(core, &timing->program);
	} while (ccd_retry(core, ret, &failures));
	if (ret) {
		dev_err(core->dev, "cannot load the program: %pe\n",
			ERR_PTR(ret));
		return ret;
	}

	ccd_cycle_commit(&core->cycle, ktime_get_ns(),
			 ccd_clocks_to_ns(board, timing->frame_clocks));
	return 0;
}

/**
 * ccd_core_trigger - give a software trigger
 * @core: started
 *
 * Return: 0 or the bus's error. A retry might make two triggers of one.
 */
int ccd_core_trigger(struct ccd_core *core)
{
	return regmap_write(core->regmap, CCDT_COMMAND, CCDT_COMMAND_TRIGGER);
}

/**
 * ccd_core_is_running - ask whether the program still runs
 * @core: started
 *
 * Return: false also if the core does not answer.
 */
bool ccd_core_is_running(struct ccd_core *core)
{
	unsigned int failures = 0;
	u32 status;
	int ret;

	do {
		ret = regmap_read(core->regmap, CCDT_STATUS, &status);
	} while (ccd_retry(core, ret, &failures));
	return !ret && status & CCDT_STATUS_RUNNING;
}

static void ccd_report_fault(struct ccd_core *core, u32 fault)
{
	static const struct {
		u32 bit;
		const char *cause;
	} faults[] = {
		{ CCDT_FAULT_PULSE_WIDTH, "a readout pulse was too long" },
		{ CCDT_FAULT_PULSE_DUTY, "a readout pulse came too soon" },
		{ CCDT_FAULT_GATE_LEVEL,
		  "a gate was pulsed from the wrong level" },
		{ CCDT_FAULT_SUB, "a SUB pulse was too long or came too soon" },
		{ CCDT_FAULT_INSTRUCTION, "a bad instruction" },
		{ CCDT_FAULT_CLOCK, "the pixel clock stopped" },
	};
	unsigned int i;

	core->fault = fault;
	for (i = 0; i < ARRAY_SIZE(faults); i++)
		if (fault & faults[i].bit)
			dev_err(core->dev, "an interlock tripped: %s\n",
				faults[i].cause);
}

/**
 * ccd_core_stop - park the pins, and log any interlock that has tripped
 * @core: started
 *
 * Return: 0 only if the core was running well, and is now parked.
 */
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
