/* SPDX-License-Identifier: GPL-2.0 */
/* The INDI device. driver.cpp has its life, and routing.cpp passes requests to its parts. */
#ifndef CCDCAP_DRIVER_HPP
#define CCDCAP_DRIVER_HPP

#include <indiccd.h>

#include "cooler-properties.hpp"
#include "exposures.hpp"
#include "level-property.hpp"
#include "video.hpp"

class Driver final : public INDI::CCD, Part {
public:
	Driver();

	using INDI::CCD::getDeviceName;
	const char *getDefaultName() override { return "ccdcap CCD"; }
	bool initProperties() override;
	void ISGetProperties(const char *device) override;
	bool updateProperties() override;
	bool ISNewNumber(const char *device, const char *name, double values[], char *names[],
			 int count) override;
	bool ISNewSwitch(const char *device, const char *name, ISState *states, char *names[],
			 int count) override;
	bool ISNewText(const char *device, const char *name, char *texts[], char *names[],
		       int count) override;

protected:
	bool Connect() override;
	bool Disconnect() override;
	bool StartStreaming() override { return m_video.startView(); }
	bool StopStreaming() override;
	bool saveConfig(bool silent, const char *property) override;
	bool saveConfigItems(FILE *file) override;

private:
	void defineCamera();
	void addKeywords(fitsfile *file, const struct frame &frame, Exposures::Type type);
	void onFrame();
	void onTick();
	void giveUp();

	int reshape(struct v4l2_rect region, struct binning binning);
	bool takeNumbers(const std::string &name, NumberRequest &request);
	bool takeChoice(const std::string &name, int choice);
	int checkChoice(const std::string &name, int choice) const;
	struct v4l2_rect wholeFrame() const;

	Capture m_capture{ [this] { onFrame(); } };
	LevelProperty m_gain{ *this, "GAIN", "Gain", m_capture.imager, m_capture.imager.gain };
	LevelProperty m_offset{ *this, "OFFSET", "Offset", m_capture.imager,
				m_capture.imager.offset };
	CoolerProperties m_cooler{ *this };
	ColourProperties m_colour{ *this, m_capture };
	Exposures m_exposures{ *this, m_capture, m_colour,
			       [this](auto &&...arguments) { addKeywords(arguments...); } };
	Video m_video{ *this, Streamer, m_capture, m_colour };

	INDI::PropertyText m_port{1};
	/* The bus and the sensor of the last connection; empty before the first */
	std::string m_lastCamera;
	int m_ticks = 0;
};

#endif
