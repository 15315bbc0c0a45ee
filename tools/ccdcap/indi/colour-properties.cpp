// SPDX-License-Identifier: GPL-2.0
#include "colour-properties.hpp"

extern const char *IMAGE_SETTINGS_TAB, *IMAGE_INFO_TAB;

enum { CFA_OFFSET_X, CFA_OFFSET_Y, CFA_TYPE };
enum { WHITE_RED, WHITE_BLUE };

void ColourProperties::init()
{
	const char *name = getDeviceName();

	m_pattern[CFA_OFFSET_X].fill("CFA_OFFSET_X", "X offset", "0");
	m_pattern[CFA_OFFSET_Y].fill("CFA_OFFSET_Y", "Y offset", "0");
	m_pattern[CFA_TYPE].fill("CFA_TYPE", "Filter", "");
	m_pattern.fill(name, "CCD_CFA", "Bayer pattern", IMAGE_INFO_TAB, IP_RO, 0, IPS_IDLE);
	m_white[WHITE_RED].fill("WHITE_RED", "R/G (0: daylight)", "%.3f", 0, WHITE_MAX, 0.01, 0);
	m_white[WHITE_BLUE].fill("WHITE_BLUE", "B/G (0: daylight)", "%.3f", 0, WHITE_MAX, 0.01, 0);
	m_white.fill(name, WHITE, "White", IMAGE_SETTINGS_TAB, IP_RW, 0, IPS_IDLE);
	m_matrixFile[0].fill("FILE", "From ccdcap calibrate", "");
	m_matrixFile.fill(name, MATRIX, "Colour matrix", IMAGE_SETTINGS_TAB, IP_RW, 0, IPS_IDLE);
}

void ColourProperties::define()
{
	struct colours colours;

	// The last camera may have had other filters.
	if (colours_init(&colours, &m_capture.imager.sensor.tile, &m_matrix)) {
		m_matrix = {};
		m_matrixFile[0].setText("");
	}
	m_device.defineProperty(m_white);
	m_device.defineProperty(m_matrixFile);
}

void ColourProperties::remove()
{
	m_device.deleteProperty(WHITE);
	m_device.deleteProperty(MATRIX);
	publishPattern();
}

void ColourProperties::save(FILE *file) const
{
	m_white.save(file);
	m_matrixFile.save(file);
}

void ColourProperties::setWhite(double red, double blue)
{
	m_white[WHITE_RED].setValue(red ? std::max(red, WHITE_MIN) : 0);
	m_white[WHITE_BLUE].setValue(blue ? std::max(blue, WHITE_MIN) : 0);
	answer(m_white, 0);
}

int ColourProperties::loadMatrix(const char *path)
{
	struct filter_matrix matrix = {};
	struct colours colours;

	if (*path && (matrix_load(path, &matrix) ||
		      colours_init(&colours, &m_capture.imager.sensor.tile, &matrix)))
		return -1;
	m_matrix = matrix;
	m_matrixFile[0].setText(path);
	return 0;
}

void ColourProperties::setMatrix(const char *path)
{
	answer(m_matrixFile, loadMatrix(path));
}

bool ColourProperties::isDeveloping() const
{
	return isOn("CCD_CAPTURE_FORMAT", "INDI_RGB") && !tile_is_mono(&m_capture.tile());
}

bool ColourProperties::hasWhite() const
{
	return m_white[WHITE_RED].getValue() || m_white[WHITE_BLUE].getValue();
}

struct look ColourProperties::look() const
{
	struct look look = {};
	struct mosaic mosaic;

	mosaic_from_tile(&m_capture.imager.sensor.tile, &mosaic);
	look.white = colour_daylight_white(&mosaic);
	look.white.red = m_white[WHITE_RED].getValue() ?: look.white.red;
	look.white.blue = m_white[WHITE_BLUE].getValue() ?: look.white.blue;
	look.matrix = m_matrix;
	return look;
}

// Clients debayer whenever the property exists, so it goes when there is no such pattern.
void ColourProperties::publishPattern()
{
	const bool raw = m_device.isConnected() && !isDeveloping();
	const char *order = raw ? tile_bayer_order(&m_capture.tile()) : nullptr;

	if (order)
		m_pattern[CFA_TYPE].setText(order);
	if (order && m_hasPattern)
		m_pattern.apply();
	else if (order)
		m_device.defineProperty(m_pattern);
	else if (m_hasPattern)
		m_device.deleteProperty(m_pattern.getName());
	m_hasPattern = order;
}
