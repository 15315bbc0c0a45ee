// SPDX-License-Identifier: GPL-2.0
#include "ccd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define AMPLIFIER_SETTLING_US	20000
#define STAGES_IN_H_CELL	2

/* The CXD1267AN's typical edges and their load; and the CXD3400N's, into the ICX406 */
#define DRIVER_RISE_NS		600
#define DRIVER_FALL_NS		300
#define DRIVER_LOAD_PF		6300
#define STILL_DRIVER_NS		250
#define TIME_CONSTANTS_IN_EDGE	2.2
/* After this many time constants an electrode is past the middle of its swing. */
#define HALF_SWING		M_LN2

#define LOST_PER_PACKET		0x1p40
/* Less than this goes unseen, even in 16 bits. */
#define LEAST_LOSS		0.000001f
#define LEAST_DARK_MV		0.001f

/* A factor on the V driver's edges */
SETTING(v_driver_edges, 1);
/* A step of t time constants leaves exp(-t x this) of a packet behind. */
SETTING(v_transfer_rate, 14);
/* A stage's capacity, in photosites' wells */
SETTING(register_wells, 2.2);
/* A stage's or an H cell's dark current, in photosites' */
SETTING(register_dark, 2);
/* Which of each 16 rows are on the A gates, where there are B gates too */
SETTING(sparse_rows, 0x2211);

/* Photodiode sites with no row, between the H register and the first row */
static int leading_sites(const struct ccd *ccd)
{
	return (ccd->sheet->dummy_rows ^ (settings.field_parity && ccd->v->rows == 2)) +
	       (int)settings.extra_rows;
}

int ccd_init(struct ccd *ccd, const struct datasheet *sheet)
{
	ccd->sheet = sheet;
	ccd->v = v_register_of(sheet);
	ccd->stages = (leading_sites(ccd) + sheet->all_rows - 1) / ccd->v->rows + 2;
	ccd->packets = calloc(ccd->stages, sizeof(*ccd->packets));
	for (int i = 0; i < ccd->stages; i++)
		ccd->packets[i].charge = calloc(sheet->all_columns, sizeof(float));
	ccd->left_behind = calloc(sheet->all_columns, sizeof(float));
	return photo_init(&ccd->photo, sheet) ?:
	       h_register_init(&ccd->h, sheet, &ccd->photo.noise);
}

static float stage_capacity(const struct ccd *ccd)
{
	return settings.ideal ? INFINITY : register_wells * photo_full_well(ccd->sheet);
}

/* Of the slowest electrode with its driver, in clocks */
static double time_constant(const struct datasheet *sheet, int rising)
{
	double edge_ns = sheet->still_camera ? STILL_DRIVER_NS :
			 (rising ? DRIVER_RISE_NS : DRIVER_FALL_NS) * sheet->v_pf / DRIVER_LOAD_PF;

	return (sheet->v_ohms * sheet->v_pf / 1000 +
		v_driver_edges * edge_ns / TIME_CONSTANTS_IN_EDGE) * settings.pixel_hz / 1e9;
}

void ccd_h_clocking(struct ccd *ccd, int clocking)
{
	const struct dose *now = photo_dose(&ccd->photo);
	float dark = register_dark * dose_mv(now->dark - ccd->h_stopped.dark);

	ccd->h.capacity = STAGES_IN_H_CELL * stage_capacity(ccd);
	if (!clocking)
		ccd->h_stopped = *now;
	else if (dark > LEAST_DARK_MV)
		h_register_add_dark(&ccd->h, dark);
}

static void empty(struct ccd *ccd, struct packet *packet)
{
	if (packet->used)
		memset(packet->charge, 0, ccd->sheet->all_columns * sizeof(float));
	packet->used = 0;
	packet->made = *photo_dose(&ccd->photo);
	packet->lost_before = ccd->lost;
}

/* Smear and the register's own dark current, for the whole of a packet's stay */
static void add_strays(struct ccd *ccd, struct packet *packet)
{
	struct photo *photo = &ccd->photo;
	float dark = register_dark * dose_mv(photo_dose(photo)->dark - packet->made.dark);
	float smear = photo_smear(photo, &packet->made), shot = sqrtf(dark * MV_PER_ELECTRON);
	const float *noise = noise_run(&photo->noise), *column_mean = photo->optics.column_mean;
	float capacity = stage_capacity(ccd), *charge = packet->charge;

	for (int x = 0; x < ccd->sheet->all_columns; x++)
		charge[x] = at_most(charge[x] + column_mean[x] * smear + dark + noise[x] * shot,
				    capacity);
	packet->used = 1;
}

/* All that a packet has lost on its way trails behind it, by that many packets on average. */
static void lose_charge(struct ccd *ccd, struct packet *packet)
{
	float loss = (ccd->lost - packet->lost_before) / LOST_PER_PACKET;
	float part = loss < LEAST_LOSS ? 0 : loss / (1 + loss);
	float *charge = packet->charge, *left = ccd->left_behind;

	if (!part && !ccd->any_left_behind)
		return;
	for (int x = 0; x < ccd->sheet->all_columns; x++) {
		float all = charge[x] + left[x];

		left[x] = all > LEAST_DARK_MV ? all * part : 0;
		charge[x] = all - left[x];
	}
	ccd->any_left_behind = part != 0;
	packet->used = 1;
}

static void shift_out(struct ccd *ccd)
{
	struct packet *packet = &ccd->packets[ccd->nearest];

	if (!settings.ideal)
		add_strays(ccd, packet);
	lose_charge(ccd, packet);
	if (packet->used && !ccd->h.any_passing) {
		float *cleared = ccd->h.passing;

		ccd->h.passing = packet->charge;
		packet->charge = cleared;
		packet->used = 0;
		ccd->h.any_passing = 1;
	}
	for (int x = 0; packet->used && x < ccd->sheet->all_columns; x++)
		ccd->h.passing[x] += packet->charge[x];
	empty(ccd, packet);
	ccd->nearest = (ccd->nearest + 1) % ccd->stages;
	ccd->shifts++;

	ccd->h.gain = !ccd->photo.amplifier_on ? 0 :
		      board_clock < ccd->amplifier_settles_at ? 0.5 : 1;
}

/* Takes what v_register_wells() gives. */
static void move_packets(struct ccd *ccd, unsigned int wells)
{
	int phases = ccd->v->phases;
	unsigned int heads = wells & ~(wells >> 1 | wells << (phases - 1));
	int length = __builtin_popcount(wells);
	int head = __builtin_ctz(heads | 1 << phases) - phases;
	int step = (head - ccd->head + phases + 1) % phases - 1;

	if (__builtin_popcount(heads) != 1)
		length = 0;

	/* With no well that overlaps the last one, the charge spills. */
	if (!length || !ccd->length || step >= length || -step >= ccd->length) {
		for (int i = 0; i < ccd->stages; i++)
			empty(ccd, &ccd->packets[i]);
	} else if (ccd->head + step >= 0) {
		shift_out(ccd);
	} else if (ccd->head + step < -phases) {
		ccd->nearest = (ccd->nearest + ccd->stages - 1) % ccd->stages;
		empty(ccd, &ccd->packets[ccd->nearest]);
	}
	ccd->head = length ? head : -1;
	ccd->length = length;
}

/* Even an ideal sensor loses charge where an electrode has not made half of its swing. */
static void end_step(struct ccd *ccd, int next_rises)
{
	double tau = time_constant(ccd->sheet, ccd->step_rose);
	double settled = (board_clock - ccd->stepped_at) / tau;
	double left = exp(-fmin(v_transfer_rate * settled, 100));

	if (!settings.ideal || settled < HALF_SWING)
		ccd->lost += (int64_t)(left * LOST_PER_PACKET);
	ccd->stepped_at = board_clock;
	ccd->step_rose = next_rises;
}

static void step_v(struct ccd *ccd, unsigned int before, unsigned int wells)
{
	unsigned int last = 1 << (ccd->v->phases - 1);

	if (wells == before)
		return;
	end_step(ccd, !!(wells & ~before));
	ccd->h.capacity = STAGES_IN_H_CELL * stage_capacity(ccd);
	if (wells & ~before & last)
		h_register_open(&ccd->h);
	else if (before & ~wells & last)
		ccd->h.closes_at = board_clock + ceil(HALF_SWING * time_constant(ccd->sheet, 0));
	move_packets(ccd, wells);
}

static uint32_t xsg_of(const struct ccd *ccd, const struct readout_gate *gate, int row)
{
	int place = (row - ccd->sheet->front_rows + 16) % 16;
	int on_b = ccd->sheet->has_b_gates && !((uint64_t)sparse_rows >> place & 1);

	return on_b ? gate->xsg_b : gate->xsg;
}

static struct packet *packet_at(struct ccd *ccd, int index)
{
	return &ccd->packets[(ccd->nearest + index) % ccd->stages];
}

/* Hands that part of each stage's excess on along its column. */
static void spill(struct ccd *ccd, int from, int direction, float part, float *restrict excess)
{
	float capacity = stage_capacity(ccd);

	for (int i = from; i >= 0 && i < ccd->stages; i += direction) {
		struct packet *packet = packet_at(ccd, i);
		float *charge = packet->charge;

		for (int x = 0; x < ccd->sheet->all_columns; x++) {
			float own = charge[x] - at_most(charge[x], capacity);
			float room = capacity - at_most(charge[x], capacity);
			float kept = at_most(excess[x], room);

			charge[x] += kept - own * part;
			excess[x] += own * part - kept;
		}
		packet->used = 1;
	}
}

static void bloom(struct ccd *ccd)
{
	size_t columns = ccd->sheet->all_columns;
	float *excess = calloc(2 * columns, sizeof(float));

	spill(ccd, 0, 1, 0.5, excess);
	spill(ccd, ccd->stages - 1, -1, 1, excess + columns);
	free(excess);
}

static int is_overfull(const struct ccd *ccd, const float *charge)
{
	float capacity = stage_capacity(ccd);
	int overfull = 0;

	for (int x = 0; x < ccd->sheet->all_columns; x++)
		overfull |= charge[x] > capacity;
	return overfull;
}

/* Reads the rows whose gates shut as the pins go from before to after. */
static void read_photodiodes(struct ccd *ccd, uint32_t before, uint32_t after)
{
	const struct v_register *v = ccd->v;
	int overfull = 0;

	for (int row = 0; row < ccd->sheet->all_rows; row++) {
		int site = leading_sites(ccd) + row;
		const struct readout_gate *gate = &v->gates[site % v->rows];
		int electrode = gate->phase - v->phases * (site / v->rows + 1);
		int index = (ccd->head - electrode + v->phases) / v->phases - 1;
		uint32_t xsg = xsg_of(ccd, gate, row);
		struct packet *packet;

		if (before & xsg || !(after & xsg))
			continue;
		/* The well before the nearest packet already opens into the H register. */
		if (index < 0) {
			photo_read_row(&ccd->photo, row, ccd->h.passing);
			ccd->h.any_passing = 1;
			continue;
		}
		packet = packet_at(ccd, index);
		photo_read_row(&ccd->photo, row, packet->charge);
		overfull |= !settings.ideal && is_overfull(ccd, packet->charge);
		if (!packet->used)
			packet->lost_before = ccd->lost;
		packet->used = 1;
	}
	if (overfull)
		bloom(ccd);
}

void ccd_pins(struct ccd *ccd, uint32_t before, uint32_t after)
{
	uint32_t changed = before ^ after, rose = changed & after;

	if (rose & PIN_XSG)
		read_photodiodes(ccd, before, after);
	if (changed & PIN_XV)
		step_v(ccd, v_register_wells(ccd->v, before), v_register_wells(ccd->v, after));
	if (rose & PIN_XSUB)
		photo_drain(&ccd->photo, board_clock);
	if (changed & PIN_SHUTTER)
		photo_shutter(&ccd->photo, after & PIN_SHUTTER);
	if (changed & PIN_AMP_LOW) {
		photo_amplifier(&ccd->photo, !(after & PIN_AMP_LOW));
		ccd->amplifier_settles_at = board_clock + board_clocks_in(AMPLIFIER_SETTLING_US);
	}
}
