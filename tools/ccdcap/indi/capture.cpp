// SPDX-License-Identifier: GPL-2.0
#include <indidevapi.h>

#include "capture.hpp"

extern "C" {
#include "base/error.h"
}

int Capture::open(const char *port)
{
	// Two drivers that connect again must not swap their cameras.
	if (*port ? imager_open(&imager, port) :
		    imager_open(&imager, m_lastPath.c_str()) && imager_open_free(&imager))
		return -1;
	m_open = true;
	m_lastPath = camera()->path;
	return 0;
}

void Capture::close()
{
	stop();
	if (m_open)
		imager_close(&imager);
	m_open = false;
}

int Capture::failIfBusy() const
{
	if (isFilming())
		return fail("stop the stream first");
	return isExposing() ? fail("an exposure is running") : 0;
}

int Capture::reshape(struct v4l2_rect region, struct binning binning)
{
	struct shot wanted = m_shot;

	wanted.region = region;
	wanted.binning = binning;
	if (failIfBusy() || imager_check(&imager, &wanted, &m_tile))
		return -1;
	m_shot = wanted;
	return 0;
}

int Capture::start(double seconds, enum ccdcap_shutter_mode shutter, bool video)
{
	m_shot.seconds = seconds;
	m_shot.shutter = shutter;
	m_shot.video = video;
	if (imager_start(&imager, &m_shot)) {
		stop();
		return -1;
	}
	if (m_callback < 0)
		m_callback = IEAddCallback(
			camera()->fd,
			[](int, void *self) { static_cast<Capture *>(self)->m_onReady(); }, this);
	return 0;
}

void Capture::stop()
{
	if (m_callback >= 0)
		IERmCallback(m_callback);
	m_callback = -1;
	imager_stop(&imager);
}
