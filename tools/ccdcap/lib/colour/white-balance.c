// SPDX-License-Identifier: GPL-2.0
/*
 * Each bright patch votes for the light under which it would be white, and the
 * densest cluster of votes wins. A vote for an ordinary light counts for much
 * more than one for a rare light, so that a pale orange wall stays orange by day.
 */
#include <math.h>

#include "base/clamp.h"
#include "colour/patch.h"
#include "colour/white-balance.h"

/* Ordinary lights run from halogen to daylight. */
#define COOL_DAYLIGHT		0.6
#define ORDINARY_SPREAD		0.2

/* Rare ones run from sodium to twilight, and from mercury to tungsten with all its infrared. */
#define RARE_WEIGHT		0.03
#define RARE_COOL		1.0
#define RARE_GREEN		(-0.55)
#define RARE_MAGENTA		0.9
/* A rare light is seldom this much yellower than the scene that it lights. */
#define YELLOWER_SPREAD		0.15

#define INFRARED_TINT		0.3
#define SAME_WHITE		0.1
/* Patches below a quarter of the highlights' level have no vote. */
#define LEAST_BRILLIANCE	(1.0 / 256)
#define SEEDS			24
/* Less support than that of two bright patches decides nothing. */
#define MIN_SUPPORT		(2 * RARE_WEIGHT)
/* A red or blue photosite with less of green's signal than this gives mostly noise. */
#define BAYER_WHITE_MIN		0.125

/*
 * These bring CMYG to the scale of Bayer. Magenta passes both ends of the
 * spectrum, so Mg/G rises towards both the warmest and the coolest lights.
 */
#define CMYG_COOL_SCALE		1.4
#define CMYG_TINT_SCALE		1.3
#define CMYG_BEND		0.4

struct vote {
	struct cast cast;
	struct white white;
	double weight;
};

static double square(double value)
{
	return value * value;
}

static struct cast cast_between(const struct mosaic *mosaic, struct white reference,
				struct white white)
{
	double red, blue, cool, magenta;

	if (mosaic->kind == MOSAIC_BAYER) {
		red = logf(white.red / reference.red);
		blue = logf(white.blue / reference.blue);
		return (struct cast){ (blue - red) / 2, (blue + red) / 2 };
	}
	/* By Cy/Ye and Mg/G, because blue itself falls to zero under a sodium lamp */
	cool = CMYG_COOL_SCALE * logf((1 + white.blue) * (1 + reference.red) /
				      ((1 + white.red) * (1 + reference.blue)));
	magenta = logf((white.red + white.blue) / (reference.red + reference.blue));
	return (struct cast){ cool, CMYG_TINT_SCALE * (magenta - CMYG_BEND * square(cool)) };
}

struct cast white_cast(const struct mosaic *mosaic, struct white white)
{
	return cast_between(mosaic, colour_reference_white(mosaic), white);
}

bool white_shows_infrared(const struct mosaic *mosaic, struct white white)
{
	return mosaic->kind != MOSAIC_MONO && white_cast(mosaic, white).tint > INFRARED_TINT;
}

struct white white_limited(const struct mosaic *mosaic, struct white white)
{
	double least = mosaic->kind == MOSAIC_BAYER ? BAYER_WHITE_MIN : WHITE_MIN;

	return (struct white){
		clamp_double(white.red, least, WHITE_MAX),
		clamp_double(white.blue, least, WHITE_MAX),
	};
}

/* Zero for a colour that no light has. @scene is that of all patches together. */
static double likelihood(struct cast cast, struct cast scene)
{
	double yellower = larger_of(scene.cool + scene.tint - cast.cool - cast.tint, 0);
	double beyond = cast.cool - clamp_double(cast.cool, 0, COOL_DAYLIGHT);

	if (!(fabs(cast.cool) < RARE_COOL && cast.tint > RARE_GREEN && cast.tint < RARE_MAGENTA))
		return 0;
	return expf(-(square(beyond) + square(cast.tint)) / square(ORDINARY_SPREAD)) +
	       RARE_WEIGHT * expf(-square(yellower / YELLOWER_SPREAD));
}

/* The fourth power of a patch's level. A product ranks patches alike under every light. */
static double brilliance(const struct channels *patch, double clipped)
{
	if (patch_weakest(patch) <= 0 || patch_strongest(patch) >= clipped)
		return 0;
	return patch->at[0][0] * patch->at[0][1] * patch->at[1][0] * patch->at[1][1];
}

/* Returns how many there are. */
static int collect_votes(const struct colours *colours, const struct channels *patches,
			 double clipped, struct vote *votes)
{
	const struct white reference = colour_reference_white(&colours->mosaic);
	const struct white_terms terms = colour_white_terms(colours);
	struct highlights highlights = { 0 };
	struct channels sum = { 0 };
	struct vote *vote = votes;
	struct cast scene;

	for (int i = 0; i < METERING_PATCHES; i++) {
		highlights_add(&highlights, brilliance(&patches[i], clipped));
		if (patch_strongest(&patches[i]) < clipped)
			patch_add(&sum, &patches[i]);
	}
	scene = cast_between(&colours->mosaic, reference, colour_white_of(&terms, &sum));

	for (int i = 0; i < METERING_PATCHES && highlights_level(&highlights) > 0; i++) {
		double weight = brilliance(&patches[i], clipped) / highlights_level(&highlights);

		if (weight < LEAST_BRILLIANCE)
			continue;
		vote->white = colour_white_of(&terms, &patches[i]);
		vote->cast = cast_between(&colours->mosaic, reference, vote->white);
		vote->weight = clamp_double(weight, 0, 1) * likelihood(vote->cast, scene);
		vote += vote->weight > 0;
	}
	return vote - votes;
}

static bool is_near(struct cast a, struct cast b)
{
	return square(a.cool - b.cool) + square(a.tint - b.tint) < square(SAME_WHITE);
}

static double support_of(const struct vote *votes, int count, struct cast centre)
{
	double support = 0;

	for (int i = 0; i < count; i++)
		support += is_near(votes[i].cast, centre) * votes[i].weight;
	return support;
}

/* The weighted mean of the votes near @centre */
static struct vote gather(const struct vote *votes, int count, struct cast centre)
{
	double support = support_of(votes, count, centre);
	struct vote mean = { 0 };

	for (const struct vote *vote = votes; vote < votes + count; vote++) {
		double share = is_near(vote->cast, centre) * vote->weight / support;

		mean.cast.cool += share * vote->cast.cool;
		mean.cast.tint += share * vote->cast.tint;
		mean.white.red += share * vote->white.red;
		mean.white.blue += share * vote->white.blue;
	}
	return mean;
}

struct white white_of_scene(const struct colours *colours, const struct channels *patches,
			    double clipped)
{
	double total = 0, passed = 0, best_support = 0;
	struct vote votes[METERING_PATCHES];
	struct cast best = { 0 };
	int count = 0;

	if (colours->mosaic.kind != MOSAIC_MONO)
		count = collect_votes(colours, patches, clipped, votes);
	for (int i = 0; i < count; i++)
		total += votes[i].weight;

	/* The seeds are spaced evenly by weight. */
	for (int i = 0; i < count; i++) {
		double support;

		passed += votes[i].weight;
		if (passed < total / SEEDS)
			continue;
		passed = 0;
		support = support_of(votes, count, votes[i].cast);
		if (support > best_support) {
			best_support = support;
			best = votes[i].cast;
		}
	}
	if (best_support < MIN_SUPPORT)
		return colour_reference_white(&colours->mosaic);

	best = gather(votes, count, best).cast;
	return white_limited(&colours->mosaic, gather(votes, count, best).white);
}
