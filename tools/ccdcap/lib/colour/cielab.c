// SPDX-License-Identifier: GPL-2.0
/* The constants are those of the standard, ISO/CIE 11664, parts 4 and 6. */
#include "colour/cielab.h"
#include "colour/colour.h"

#define DEGREES	(M_PI / 180)

struct lab {
	double l, a, b;
};

static struct lab lab_of(const double rgb[3])
{
	const struct matrix to_xyz = matrix_invert(&colour_xyz_to_rgb);
	double f[3];

	for (int i = 0; i < 3; i++) {
		const double *row = to_xyz.at[i];
		double part = (row[0] * rgb[0] + row[1] * rgb[1] + row[2] * rgb[2]) /
			      (row[0] + row[1] + row[2]);

		f[i] = part > 216.0 / 24389 ? cbrt(part) : (24389.0 / 27 * part + 16) / 116;
	}
	return (struct lab){ 116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2]) };
}

/* From 0 for grey to 1 for strong colours */
static double vividness(double chroma)
{
	return sqrt(pow(chroma, 7) / (pow(chroma, 7) + pow(25, 7)));
}

static double hue_weight(double hue)
{
	return 1 - 0.17 * cos(hue - 30 * DEGREES) + 0.24 * cos(2 * hue) +
	       0.32 * cos(3 * hue + 6 * DEGREES) - 0.20 * cos(4 * hue - 63 * DEGREES);
}

double ciede2000(const double first[3], const double second[3])
{
	const struct lab p = lab_of(first), q = lab_of(second);
	double widening = 1.5 - vividness((hypot(p.a, p.b) + hypot(q.a, q.b)) / 2) / 2;
	double chroma_p = hypot(widening * p.a, p.b), chroma_q = hypot(widening * q.a, q.b);
	double hue_p = atan2(p.b, widening * p.a), hue_q = atan2(q.b, widening * q.a);
	double turn = remainder(hue_q - hue_p, 2 * M_PI);
	double hue = fmod(hue_p + turn / 2 + 2 * M_PI, 2 * M_PI);
	double chroma = (chroma_p + chroma_q) / 2, off_grey = pow((p.l + q.l) / 2 - 50, 2);
	double in_lightness = (q.l - p.l) / (1 + 0.015 * off_grey / sqrt(20 + off_grey));
	double in_chroma = (chroma_q - chroma_p) / (1 + 0.045 * chroma);
	double in_hue = 2 * sqrt(chroma_p * chroma_q) * sin(turn / 2) /
			(1 + 0.015 * chroma * hue_weight(hue));
	double near_blue = exp(-pow((hue - 275 * DEGREES) / (25 * DEGREES), 2));
	double rotation = -2 * vividness(chroma) * sin(60 * DEGREES * near_blue);

	return sqrt(in_lightness * in_lightness + in_chroma * in_chroma + in_hue * in_hue +
		    rotation * in_chroma * in_hue);
}
