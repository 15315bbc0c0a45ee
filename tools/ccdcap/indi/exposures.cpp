// SPDX-License-Identifier: GPL-2.0
#include "exposures.hpp"

extern "C" {
#include "develop/linear.h"
}

int Exposures::expose(double seconds)
{
	const bool dark =
		m_type == INDI::CCDChip::DARK_FRAME || m_type == INDI::CCDChip::BIAS_FRAME;

	return m_capture.start(seconds, dark ? CCDCAP_SHUTTER_DARK : CCDCAP_SHUTTER_STILL, false);
}

void Exposures::showLeft(double seconds, IPState state)
{
	auto &exposure = numbers("CCD_EXPOSURE");

	exposure.at(0)->setValue(seconds);
	show(exposure, state);
}

void Exposures::conclude(IPState state)
{
	auto &count = numbers("CCD_FAST_COUNT");

	if (count.getState() == IPS_BUSY) {
		count.at(0)->setValue(1);
		show(count, IPS_IDLE);
	}
	showLeft(0, state);
}

void Exposures::start(double seconds, Type type)
{
	m_type = type;
	if (type == INDI::CCDChip::BIAS_FRAME)
		seconds = 0;
	if (m_capture.isFilming() ? m_capture.failIfBusy() : expose(seconds)) {
		complain();
		conclude(IPS_ALERT);
		return;
	}
	showLeft(seconds, IPS_BUSY);
}

void Exposures::end(IPState state)
{
	if (m_capture.isExposing())
		m_capture.stop();
	conclude(state);
}

void Exposures::countDown()
{
	const double left = m_capture.shot().seconds - stream_waited(&m_capture.imager.stream);

	if (m_capture.isExposing())
		showLeft(std::max(left, 0.0), IPS_BUSY);
}

int Exposures::encode(struct frame &frame, PictureFile &picture) const
{
	const struct look look = m_colour.look();
	const bool colour = m_colour.isDeveloping();

	frame.matrix = look.matrix;
	if (colour || m_colour.hasWhite())
		frame.white = look.white;
	if (picture.fill(frame, colour ? &look : nullptr))
		return -1;
	if (isOn("CCD_TRANSFER_FORMAT", "FORMAT_NATIVE"))
		return 0;

	if (colour)
		frame.black = RGB_PEDESTAL;
	// libindi writes the type, which only the client knows.
	frame.type = FRAME_UNTYPED;

	const auto addKeywords = [&](fitsfile *file) { m_addKeywords(file, frame, m_type); };

	if (!isOn("CCD_TRANSFER_FORMAT", "FORMAT_XISF"))
		return picture.wrapInFits(frame, colour, addKeywords);

	PictureFile fits = picture;

	if (fits.wrapInFits(frame, colour, addKeywords))
		return -1;
	picture.wrapInXisf(frame, colour, fits);
	return 0;
}

// In a series the sensor is exposed again while the last picture is delivered.
void Exposures::onFrame(struct frame &frame)
{
	auto &count = numbers("CCD_FAST_COUNT");
	const double left = count.at(0)->getValue() - 1;
	const bool more = isOn("CCD_FAST_TOGGLE", "INDI_ENABLED") && left >= 1;
	PictureFile picture;
	bool going = true;

	if (!more)
		m_capture.stop();
	if (encode(frame, picture)) {
		complain();
		return end(IPS_ALERT);
	}
	if (more) {
		count.at(0)->setValue(left);
		show(count, IPS_BUSY);
		going = !expose(m_capture.shot().seconds) || complain();
	}
	if (m_upload.deliver(std::move(picture)))
		going = complain();

	if (!going || !more)
		return end(going ? IPS_OK : IPS_ALERT);
	showLeft(0, IPS_OK);
	countDown();
}
