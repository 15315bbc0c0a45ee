// SPDX-License-Identifier: GPL-2.0
#include "ccd.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define AMPLIFIER_SETTLING_US	20000
#define NEVER_CLOSES		UINT64_MAX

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
/* What each cell of the H register leaves for the next packet */
SETTING(h_transfer_loss, 0.000002);
/* A stage's capacity, in photosites' wells. An H cell holds two stages. */
SETTING(register_wells, 2.2);
/* A stage's or an H cell's dark current, in photosites' */
SETTING(register_dark, 2);
/* Which of each 16 rows of the ICX406 are on the A gates */
SETTING(sparse_rows, 0x2211);

/* Photodiode sites with no row, between the H register and the first row */
static int leading_sites(const struct ccd *ccd)
{
	return (ccd->sheet->first_row_on_v1 ^ !!settings.field_parity) + (int)settings.extra_rows;
}

static void draw_noise(struct ccd *ccd)
{
	ccd->noise = noise_run(&ccd->photo.noise);
	ccd->noise_end = ccd->noise + NOISE_RUN;
}

int ccd_init(struct ccd *ccd, const struct datasheet *sheet)
{
	if (sheet->dummy_columns + settings.extra_columns + sheet->all_columns > NOISE_RUN) {
		fprintf(stderr, "extra_columns is too large\n");
		return -1;
	}
	ccd->sheet = sheet;
	ccd->stages = (leading_sites(ccd) + sheet->all_rows + 1) / 2 + 1;
	ccd->packets = calloc(ccd->stages, sizeof(*ccd->packets));
	for (int i = 0; i < ccd->stages; i++)
		ccd->packets[i].charge = calloc(sheet->all_columns, sizeof(float));
	ccd->left_behind = calloc(sheet->all_columns, sizeof(float));
	ccd->passing = calloc(sheet->all_columns, sizeof(float));
	ccd->h_cells = sheet->dummy_columns + (int)settings.extra_columns + sheet->all_columns;
	ccd->h_register = calloc(ccd->h_cells, sizeof(float));
	ccd->h_next = ccd->h_cells;
	ccd->output_gain = 1;
	if (photo_init(&ccd->photo, sheet))
		return -1;
	draw_noise(ccd);
	return 0;
}

static float stage_capacity(const struct ccd *ccd)
{
	return settings.ideal ? INFINITY : register_wells * photo_full_well(ccd->sheet);
}

static float at_most(float value, float most)
{
	return value < most ? value : most;
}

/* Of the slowest electrode with its driver, in clocks */
static double time_constant(const struct datasheet *sheet, int rising)
{
	double edge_ns = sheet->still_camera ? STILL_DRIVER_NS :
			 (rising ? DRIVER_RISE_NS : DRIVER_FALL_NS) * sheet->v_pf / DRIVER_LOAD_PF;

	return (sheet->v_ohms * sheet->v_pf / 1000 +
		v_driver_edges * edge_ns / TIME_CONSTANTS_IN_EDGE) * settings.pixel_hz / 1e9;
}

/* Brings the cell at the output to the front, with empty ones behind the last. */
static void rewind_h(struct ccd *ccd)
{
	int left = ccd->h_cells - ccd->h_next;

	memmove(ccd->h_register, ccd->h_register + ccd->h_next, left * sizeof(float));
	memset(ccd->h_register + left, 0, ccd->h_next * sizeof(float));
	ccd->h_next = 0;
	ccd->h_plain_end = ccd->closes_at ? 0 : ccd->h_cells;
	draw_noise(ccd);
}

/* Each packet is given at once the loss of its whole way to the output. */
static void fill_standing_h(struct ccd *ccd, int first, float capacity)
{
	const float *restrict passing = ccd->passing;
	float *restrict cells = ccd->h_register + first;
	float loss = settings.ideal ? 0 : fmin(h_transfer_loss, 1.0 / ccd->h_cells);

	cells[0] = at_most(cells[0] + passing[0] * (1 - loss * first), capacity);
	for (int x = 1; x < ccd->sheet->all_columns; x++)
		cells[x] = at_most(cells[x] + passing[x] +
				   (passing[x - 1] - passing[x]) * loss * (first + x), capacity);
}

/* Half of the charge came down as V4 opened, and has moved on; the rest comes now. */
static void fill_moving_h(struct ccd *ccd, int first, float capacity)
{
	const float *restrict passing = ccd->passing;
	float *restrict cells = ccd->h_register;
	int early = first - ccd->passing_shifts, columns = ccd->sheet->all_columns;

	for (int x = early < 0 ? -early : 0; x < columns; x++)
		cells[early + x] += passing[x] / 2;
	for (int x = 0; x < columns; x++)
		cells[first + x] = at_most(cells[first + x] + passing[x] / 2, capacity);
}

static void close_last_electrode(struct ccd *ccd)
{
	int first = ccd->h_cells - ccd->sheet->all_columns;

	ccd->closes_at = 0;
	if (ccd->any_passing) {
		rewind_h(ccd);
		if (ccd->passing_shifts)
			fill_moving_h(ccd, first, 2 * stage_capacity(ccd));
		else
			fill_standing_h(ccd, first, 2 * stage_capacity(ccd));
		memset(ccd->passing, 0, ccd->sheet->all_columns * sizeof(float));
	}
	ccd->any_passing = 0;
	ccd->passing_shifts = 0;
	ccd->h_plain_end = ccd->h_cells;
	draw_noise(ccd);
}

float ccd_h_shift(struct ccd *ccd)
{
	if (ccd_h_is_plain(ccd))
		return ccd_h_shift_plainly(ccd);

	if (ccd->closes_at && board_clock >= ccd->closes_at)
		close_last_electrode(ccd);
	else if (ccd->closes_at && ccd->passing_shifts < ccd->h_cells)
		ccd->passing_shifts++;
	if (++ccd->noise >= ccd->noise_end)
		draw_noise(ccd);
	return ccd->h_next < ccd->h_cells ? ccd->h_register[ccd->h_next++] * ccd->output_gain : 0;
}

void ccd_h_clocking(struct ccd *ccd, int clocking)
{
	const struct dose *now = photo_dose(&ccd->photo);
	float dark = register_dark * dose_mv(now->dark - ccd->h_stopped.dark);
	float capacity = 2 * stage_capacity(ccd);

	if (!clocking) {
		ccd->h_stopped = *now;
	} else if (dark > LEAST_DARK_MV) {
		rewind_h(ccd);
		for (int x = 0; x < ccd->h_cells; x++)
			ccd->h_register[x] = at_most(ccd->h_register[x] + dark, capacity);
	}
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
	const float *noise = noise_run(&photo->noise), *column_mean = photo->column_mean;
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
	if (packet->used && !ccd->any_passing) {
		float *cleared = ccd->passing;

		ccd->passing = packet->charge;
		packet->charge = cleared;
		packet->used = 0;
		ccd->any_passing = 1;
	}
	for (int x = 0; packet->used && x < ccd->sheet->all_columns; x++)
		ccd->passing[x] += packet->charge[x];
	empty(ccd, packet);
	ccd->nearest = (ccd->nearest + 1) % ccd->stages;
	ccd->shifts++;

	ccd->output_gain = !ccd->photo.amplifier_on ? 0 :
			   board_clock < ccd->amplifier_settles_at ? 0.5 : 1;
}

/* wells has bit n set where electrode V(n + 1) is at M or above. */
static void move_packets(struct ccd *ccd, unsigned int wells)
{
	unsigned int heads = wells & ~(wells >> 1 | wells << 3);
	int length = __builtin_popcount(wells);
	int head = __builtin_ctz(heads | 16) - 4;
	int step = (head - ccd->head + 5) % 4 - 1;

	if (__builtin_popcount(heads) != 1)
		length = 0;

	/* With no well that overlaps the last one, the charge spills. */
	if (!length || !ccd->length || step >= length || -step >= ccd->length) {
		for (int i = 0; i < ccd->stages; i++)
			empty(ccd, &ccd->packets[i]);
	} else if (ccd->head + step >= 0) {
		shift_out(ccd);
	} else if (ccd->head + step < -4) {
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

static void step_v(struct ccd *ccd, uint32_t changed, uint32_t after)
{
	end_step(ccd, !!(changed & ~after & PIN_XV));
	if (changed & ~after & PIN_XV4) {
		if (ccd->closes_at)
			close_last_electrode(ccd);
		ccd->closes_at = NEVER_CLOSES;
		ccd->h_plain_end = 0;
	} else if (changed & PIN_XV4) {
		ccd->closes_at = board_clock + ceil(HALF_SWING * time_constant(ccd->sheet, 0));
	}
	move_packets(ccd, ~after & PIN_XV);
}

static uint32_t gate_of(const struct ccd *ccd, int site, int row)
{
	int place = (row - ccd->sheet->front_rows + 16) % 16;
	int on_b = ccd->sheet->still_camera && !((uint64_t)sparse_rows >> place & 1);

	return (site & 1 ? PIN_XSG1A : PIN_XSG3A) << on_b;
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

static void read_photodiodes(struct ccd *ccd, uint32_t gates)
{
	int overfull = 0;

	for (int row = 0; row < ccd->sheet->all_rows; row++) {
		int site = leading_sites(ccd) + row;
		int electrode = -2 * site - 2;
		int index = (ccd->head - electrode + 4) / 4 - 1;
		struct packet *packet;

		if (!(gates & gate_of(ccd, site, row)))
			continue;
		/* The well before the nearest packet already opens into the H register. */
		if (index < 0) {
			photo_read_row(&ccd->photo, row, ccd->passing);
			ccd->any_passing = 1;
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
		read_photodiodes(ccd, rose & PIN_XSG);
	if (changed & PIN_XV)
		step_v(ccd, changed, after);
	if (rose & PIN_XSUB)
		photo_drain(&ccd->photo, board_clock);
	if (changed & PIN_SHUTTER)
		photo_shutter(&ccd->photo, after & PIN_SHUTTER);
	if (changed & PIN_AMP_LOW) {
		photo_amplifier(&ccd->photo, !(after & PIN_AMP_LOW));
		ccd->amplifier_settles_at = board_clock + board_clocks_in(AMPLIFIER_SETTLING_US);
	}
}
