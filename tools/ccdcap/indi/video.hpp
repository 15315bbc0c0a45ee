/* SPDX-License-Identifier: GPL-2.0 */
/* The live view and its recording, either of which keeps the camera running. */
#ifndef CCDCAP_VIDEO_HPP
#define CCDCAP_VIDEO_HPP

#include <memory>
#include <stream/streammanager.h>

#include "colour-properties.hpp"
#include "recording.hpp"
#include "requests.hpp"

class Video : Part {
public:
	/* libindi fills in @streamer later. */
	Video(INDI::DefaultDevice &device, const std::unique_ptr<INDI::StreamManager> &streamer,
	      Capture &capture, const ColourProperties &colour) :
		Part(device), m_streamer(streamer), m_capture(capture), m_colour(colour),
		m_recording(device) {}

	/* For libindi's StartStreaming() and StopStreaming() */
	bool startView();
	void stopView();
	/* Ends the view and the recording, if they run, in that state. */
	void end(IPState state);

	void record(int length, const std::string &filter);
	int failIfRecording() const;

	/* CCD_STREAM_FRAME becomes the whole of a new region. */
	void resetPart();
	void setPart(const NumberRequest &request);
	/* These follow a change of STREAMING_EXPOSURE, and of the colours. */
	int followExposure();
	void followColour() { m_look = m_colour.look(); }

	int onFrame(const struct frame &frame);

private:
	int run();
	void endRecording(IPState state);
	int addToRecording(const struct frame &frame);
	void publishPart(struct v4l2_rect part);
	void describePixels();

	const std::unique_ptr<INDI::StreamManager> &m_streamer;
	Capture &m_capture;
	const ColourProperties &m_colour;
	Recording m_recording;
	/* What is shown and recorded of each frame, in samples */
	struct v4l2_rect m_part = {};
	struct look m_look = {};
	std::vector<uint8_t> m_pixels, m_cut;
};

#endif
