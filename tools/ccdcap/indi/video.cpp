// SPDX-License-Identifier: GPL-2.0
#include <cstring>
#include <map>

#include "video.hpp"

extern "C" {
#include "pixels.h"
}

// KStars takes the rows of a live view to be padded to this, and INDI pads none.
static constexpr int WIDTH_STEP = 4;

enum { PART_X, PART_Y, PART_WIDTH, PART_HEIGHT };

void Video::describePixels()
{
	static const std::map<std::string, INDI_PIXEL_FORMAT> patterns = {
		{ "RGGB", INDI_BAYER_RGGB }, { "GRBG", INDI_BAYER_GRBG },
		{ "GBRG", INDI_BAYER_GBRG }, { "BGGR", INDI_BAYER_BGGR },
	};
	const struct tile tile = tile_shifted(&m_capture.tile(), m_part.left, m_part.top);
	const char *order = tile_bayer_order(&tile);

	if (m_colour.isDeveloping())
		m_streamer->setPixelFormat(INDI_RGB, 8);
	else
		m_streamer->setPixelFormat(order ? patterns.at(order) : INDI_MONO, 16);
}

// Given the size that the property has, libindi's setSize() takes the place from there too.
void Video::publishPart(struct v4l2_rect part)
{
	auto &property = numbers("CCD_STREAM_FRAME");

	if (part.width > WIDTH_STEP)
		part.width -= part.width % WIDTH_STEP;
	m_part = part;
	property.at(PART_X)->setValue(part.left);
	property.at(PART_Y)->setValue(part.top);
	property.at(PART_WIDTH)->setValue(part.width);
	property.at(PART_HEIGHT)->setValue(part.height);
	m_streamer->setSize(part.width, part.height);
	describePixels();
	property.setState(IPS_OK);
	property.updateMinMax();
}

void Video::resetPart()
{
	auto &property = numbers("CCD_STREAM_FRAME");
	const unsigned int width = m_capture.width(), height = m_capture.height();

	property.at(PART_X)->setMinMax(0, width - 1);
	property.at(PART_Y)->setMinMax(0, height - 1);
	property.at(PART_WIDTH)->setMinMax(1, width);
	property.at(PART_HEIGHT)->setMinMax(1, height);
	publishPart({ 0, 0, width, height });
}

void Video::setPart(const NumberRequest &request)
{
	const int left = request.values[PART_X], top = request.values[PART_Y];
	const __u32 width = std::min<int>(request.values[PART_WIDTH], m_capture.width() - left);
	const __u32 height = std::min<int>(request.values[PART_HEIGHT], m_capture.height() - top);

	publishPart({ left, top, width, height });
}

int Video::run()
{
	if (m_capture.isFilming())
		return 0;
	if (m_capture.failIfBusy())
		return -1;
	describePixels();
	followColour();
	return m_capture.start(m_streamer->getTargetExposure(), CCDCAP_SHUTTER_OPEN, true);
}

// The frame under way may be a long one, and nobody wants to wait for it.
int Video::followExposure()
{
	const double seconds = m_streamer->getTargetExposure();

	if (!m_capture.isFilming() || seconds == m_capture.shot().seconds)
		return 0;
	return m_capture.start(seconds, CCDCAP_SHUTTER_OPEN, true);
}

bool Video::startView()
{
	return !run() || complain();
}

void Video::stopView()
{
	if (m_capture.isFilming() && !m_recording.isOpen())
		m_capture.stop();
}

int Video::failIfRecording() const
{
	return m_recording.isOpen() ? fail("stop the recording first") : 0;
}

void Video::endRecording(IPState state)
{
	auto &property = switches("RECORD_STREAM");

	if (m_recording.close()) {
		complain();
		state = IPS_ALERT;
	}
	if (!m_streamer->isStreaming())
		stopView();
	turnOn(property, Recording::OFF);
	show(property, state);
}

void Video::record(int length, const std::string &filter)
{
	auto &property = switches("RECORD_STREAM");

	if (length == Recording::OFF)
		return endRecording(IPS_IDLE);
	if (failIfRecording()) {
		complain();
		return property.apply();
	}
	if (run() || m_recording.open(static_cast<Recording::Length>(length), filter)) {
		complain();
		return endRecording(IPS_ALERT);
	}
	turnOn(property, length);
	show(property, IPS_BUSY);
}

void Video::end(IPState state)
{
	if (m_recording.isOpen())
		endRecording(state);
	// Of OGV, which is libindi's own work
	if (m_streamer->isRecording()) {
		ISState on = ISS_ON;
		char *off = switches("RECORD_STREAM").sp[Recording::OFF].name;

		m_streamer->ISNewSwitch(getDeviceName(), "RECORD_STREAM", &on, &off, 1);
	}
	if (m_streamer->isStreaming()) {
		m_streamer->setStream(false);
		show(switches("CCD_VIDEO_STREAM"), state);
	}
}

int Video::addToRecording(const struct frame &frame)
{
	const bool colour = m_colour.isDeveloping();
	const size_t size = colour ? 3 : sizeof(uint16_t), row = size * m_part.width;
	struct frame part = frame_part(&frame, &m_part);

	m_cut.resize(row * part.height);
	for (int y = 0; y < part.height; y++)
		memcpy(&m_cut[y * row],
		       &m_pixels[size * ((m_part.top + y) * frame.width + m_part.left)], row);
	part.samples = m_cut.data();
	part.stride = row;
	return m_recording.add(part, colour ? m_cut.data() : nullptr);
}

int Video::onFrame(const struct frame &frame)
{
	const bool colour = m_colour.isDeveloping();
	const int divisor = numbers("STREAMING_EXPOSURE").at(1)->getValue();

	m_pixels.resize((colour ? 3 : sizeof(uint16_t)) * frame.width * frame.height);
	if (!colour)
		pixels_copy_samples(&frame, reinterpret_cast<uint16_t *>(m_pixels.data()));
	else if (pixels_develop_preview(&frame, &m_look, m_pixels.data()))
		return -1;
	m_streamer->newFrame(m_pixels.data(), m_pixels.size());

	// libindi's divisor leaves out one frame in so many.
	if (!m_recording.isOpen() || (divisor > 1 && (frame.sequence + 1) % divisor == 0))
		return 0;
	if (addToRecording(frame)) {
		complain();
		endRecording(IPS_ALERT);
	} else if (m_recording.isComplete()) {
		endRecording(IPS_IDLE);
	}
	return 0;
}
