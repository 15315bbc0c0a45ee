/* SPDX-License-Identifier: GPL-2.0 */
/* The imager in libindi's event loop, with the region and the binning that clients chose. */
#ifndef CCDCAP_CAPTURE_HPP
#define CCDCAP_CAPTURE_HPP

#include <functional>
#include <string>

extern "C" {
#include "camera/imager.h"
}

class Capture {
public:
	/* @onReady is called when a frame can be taken. */
	explicit Capture(std::function<void()> onReady) : m_onReady(onReady) {}
	~Capture() { close(); }

	/* With an empty @port, it takes the camera that it had before, or else a free one. */
	int open(const char *port);
	void close();

	int reshape(struct v4l2_rect region, struct binning binning);
	int start(double seconds, enum ccdcap_shutter_mode shutter, bool video);
	void stop();

	/* Both hold until stop(), even if the imager has failed. */
	bool isExposing() const { return m_callback >= 0 && !m_shot.video; }
	bool isFilming() const { return m_callback >= 0 && m_shot.video; }
	int failIfBusy() const;

	const struct camera *camera() const { return &imager.claim.camera; }
	const struct shot &shot() const { return m_shot; }
	/* The filters and the size of the frames that the shot gives */
	const struct tile &tile() const { return m_tile; }
	int width() const { return m_shot.region.width / m_shot.binning.columns; }
	int height() const { return m_shot.region.height / m_shot.binning.rows; }

	struct imager imager = {};

private:
	std::function<void()> m_onReady;
	bool m_open = false;
	std::string m_lastPath;
	struct shot m_shot = {};
	struct tile m_tile = {};
	int m_callback = -1;
};

#endif
