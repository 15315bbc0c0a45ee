// SPDX-License-Identifier: GPL-2.0
/*
 * libindi passes on requests for any property that was ever defined, and stores
 * some that were refused. So each is checked here, and what depends on the camera
 * never reaches libindi's handlers.
 */
#include <cstring>

#include "driver.hpp"

struct v4l2_rect Driver::wholeFrame() const
{
	return { 0, 0, m_capture.imager.effective.width, m_capture.imager.effective.height };
}

int Driver::reshape(struct v4l2_rect region, struct binning binning)
{
	if (m_capture.reshape(region, binning))
		return -1;
	PrimaryCCD.setFrame(region.left, region.top, region.width, region.height);
	PrimaryCCD.setBin(binning.columns, binning.rows);
	m_colour.publishPattern();
	m_video.resetPart();
	return 0;
}

static bool changes(const INumberVectorProperty &property, const NumberRequest &request)
{
	for (int i = 0; i < property.nnp; i++)
		if (property.np[i].value != request.values[i])
			return true;
	return false;
}

// False if the request is libindi's to handle
bool Driver::takeNumbers(const std::string &name, NumberRequest &request)
{
	auto &property = numbers(name.c_str());
	const std::vector<double> &values = request.values;
	const struct shot &shot = m_capture.shot();
	const bool changed = changes(property, request);

	if (name == "CCD_EXPOSURE") {
		m_exposures.start(values[0], PrimaryCCD.getFrameType());
	} else if (name == "CCD_FRAME") {
		const struct v4l2_rect region = { __s32(values[0]), __s32(values[1]),
						  __u32(values[2]), __u32(values[3]) };

		answer(property, changed && reshape(region, shot.binning));
	} else if (name == "CCD_BINNING") {
		const struct binning binning = { int(values[0]), int(values[1]) };

		answer(property, changed && reshape(shot.region, binning));
	} else if (m_gain.isNamed(name) || m_offset.isNamed(name)) {
		if (!(m_gain.isNamed(name) ? m_gain : m_offset).set(values[0]))
			giveUp();
	} else if (name == ColourProperties::WHITE) {
		m_colour.setWhite(values[0], values[1]);
		m_video.followColour();
	} else if (name == "STREAMING_EXPOSURE") {
		Streamer->ISNewNumber(getDeviceName(), name.c_str(), request.values.data(),
				      request.names.data(), values.size());
		if (m_video.followExposure())
			giveUp();
	} else if ((name == "CCD_STREAM_FRAME" || name == "RECORD_OPTIONS") && changed &&
		   m_video.failIfRecording()) {
		answer(property, -1);
	} else if (name == "CCD_STREAM_FRAME") {
		m_video.setPart(request);
	} else if (name == "CCD_FAST_COUNT" && property.getState() == IPS_BUSY) {
		property.at(0)->setValue(values[0]);
		property.apply();
	} else {
		return false;
	}
	return true;
}

bool Driver::ISNewNumber(const char *device, const char *name, double values[], char *names[],
			 int count)
{
	NumberRequest request;

	if (!getProperty(name, INDI_NUMBER).isValid())
		return false;
	if (m_cooler.takeNumber(name, values[0]))
		return true;
	if (request.parse(numbers(name), values, names, count)) {
		answer(numbers(name), -1);
		// An exposure that is under way goes on.
		if (!strcmp(name, "CCD_EXPOSURE"))
			m_exposures.countDown();
		return false;
	}
	return takeNumbers(name, request) ||
	       INDI::CCD::ISNewNumber(device, name, values, names, count);
}

int Driver::checkChoice(const std::string &name, int choice) const
{
	auto &property = switches(name.c_str());

	if (choice == property.findOnSwitchIndex())
		return 0;
	if (name == "CCD_CAPTURE_FORMAT" && m_capture.isFilming())
		return m_capture.failIfBusy();
	if (name == "CCD_STREAM_RECORDER")
		return m_video.failIfRecording();
	return 0;
}

// False if the request is libindi's to handle
bool Driver::takeChoice(const std::string &name, int choice)
{
	auto &property = switches(name.c_str());

	if (name == "CCD_COOLER") {
		m_cooler.turn(property.at(choice)->isNameMatch("COOLER_ON"));
	} else if (name == "CCD_VIDEO_STREAM") {
		Streamer->setStream(property.at(choice)->isNameMatch("STREAM_ON"));
	} else if (name == "RECORD_STREAM" && !isOn("CCD_STREAM_RECORDER", "OGV")) {
		// OGV, which only some builds of libindi offer, is left to libindi.
		const size_t filter = CurrentFilterSlot - 1;

		m_video.record(choice, filter < FilterNames.size() ? FilterNames[filter] : "");
	} else if (name == "CCD_FAST_TOGGLE") {
		if (choice == INDI_DISABLED && isOn(name.c_str(), "INDI_ENABLED") &&
		    m_capture.isExposing())
			m_exposures.end(IPS_IDLE);
		turnOn(property, choice);
		answer(property, 0);
	} else if (name == "CCD_FRAME_RESET") {
		answer(property, reshape(wholeFrame(), { 1, 1 }));
	} else if (name == "CCD_ABORT_EXPOSURE") {
		answer(property, 0);
		m_exposures.end(IPS_IDLE);
	} else {
		return false;
	}
	return true;
}

bool Driver::ISNewSwitch(const char *device, const char *name, ISState *states, char *names[],
			 int count)
{
	if (!getProperty(name, INDI_SWITCH).isValid())
		return false;
	auto &property = switches(name);

	if (!isConnected() || (property.getRule() != ISR_1OFMANY && property.count() > 1))
		return INDI::CCD::ISNewSwitch(device, name, states, names, count);

	const int choice = chosenSwitch(property, states, names, count);

	// Alert on CONNECTION would mean that there is none.
	if (choice < 0 && property.isNameMatch("CONNECTION"))
		return complain();
	if (choice < 0 || checkChoice(name, choice))
		return answer(property, -1);
	if (takeChoice(name, choice))
		return true;

	ISState on = ISS_ON;
	char *member = property.sp[choice].name;
	const bool handled = INDI::CCD::ISNewSwitch(device, name, &on, &member, 1);

	if (!strcmp(name, "CCD_CAPTURE_FORMAT"))
		m_colour.publishPattern();
	return handled;
}

bool Driver::ISNewText(const char *device, const char *name, char *texts[], char *names[],
		       int count)
{
	if (!getProperty(name, INDI_TEXT).isValid())
		return false;
	if (m_port.isNameMatch(name)) {
		if (isConnected() && strcmp(texts[0], m_port[0].getText()))
			LOG_INFO("The port takes effect at the next connection.");
		m_port[0].setText(texts[0]);
		return answer(m_port, 0);
	}
	if (!strcmp(name, ColourProperties::MATRIX)) {
		m_colour.setMatrix(texts[0]);
		m_video.followColour();
		return true;
	}
	return INDI::CCD::ISNewText(device, name, texts, names, count);
}
