// SPDX-License-Identifier: GPL-2.0
/*
 * indi_ccdcap: INDI's properties in front of imager.c. Everything runs in
 * libindi's event loop, except that libindi makes and sends each FITS file in a
 * thread of its own. That thread calls addFITSKeywords() and, for fast
 * exposures, StartExposure().
 */
#include <atomic>
#include <cmath>
#include <indiccd.h>
#include <indipropertytext.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "cooler-properties.hpp"

extern "C" {
#include "base/error.h"
#include "base/memory.h"
#include "develop/linear.h"
#include "formats/keywords.h"
#include "camera/imager.h"
#include "pixels.h"
}

#define KEYWORDS_IN_VECTOR \
	(INDI_VERSION_MAJOR * 10000 + INDI_VERSION_MINOR * 100 + INDI_VERSION_RELEASE > 20000)

namespace {

constexpr int TICK_MS = 1000;
constexpr int TEMPERATURE_TICKS = 2;
// A frame is given up after this many of its intervals, and this long besides.
constexpr double TIMEOUT_FRAMES = 3, TIMEOUT_SECONDS = 10;
constexpr int MAX_LOST_FRAMES = 3;
constexpr double NO_EXPOSURE = -1;
// KStars takes the rows of a live view to be padded to this, and INDI pads none.
constexpr int VIDEO_WIDTH_STEP = 4;

enum { CAPTURE_RAW, CAPTURE_DEVELOPED };
enum { CFA_OFFSET_X, CFA_OFFSET_Y, CFA_TYPE };
enum { WHITE_RED, WHITE_BLUE };

class Driver final : public INDI::CCD {
public:
	Driver();
	~Driver() override;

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
	bool UpdateCCDFrame(int x, int y, int width, int height) override;
	bool UpdateCCDBin(int columns, int rows) override;
	bool SetCaptureFormat(uint8_t index) override;
	bool StartExposure(float seconds) override;
	bool AbortExposure() override;
	bool StartStreaming() override;
	bool StopStreaming() override;
	bool saveConfigItems(FILE *file) override;
#if KEYWORDS_IN_VECTOR
	void addFITSKeywords(INDI::CCDChip *chip, std::vector<INDI::FITSRecord> &records) override;
#else
	void addFITSKeywords(INDI::CCDChip *chip) override;
#endif

private:
	const struct camera *device() const { return &m_imager.claim.camera; }
	bool developing() const;
	bool complain();
	bool refuseIfBusy();
	template <typename Property> bool answer(Property &property, bool done);

	void defineCamera();
	void defineControl(INDI::PropertyNumber &property, uint32_t control);
	bool setControl(INDI::PropertyNumber &property, uint32_t control, double value);
	bool reshape(const struct shot &wanted);
	void publishPattern(bool connected);
	void publishVideoSize();
	struct look chosenLook() const;

	bool start(double seconds, enum ccdcap_shutter_mode shutter, bool video);
	void stop();
	void giveUp();
	void onRequest();
	void onFrame();
	void onTick();
	bool sendPicture(struct frame &frame);
	bool sendVideo(const struct frame &frame);

	struct imager m_imager = {};
	struct shot m_shot = {};
	// The filters of the frames that m_shot gives
	struct tile m_tile = {};
	struct filter_matrix m_matrix = {};
	struct look m_videoLook = {};

	// An exposure to start, and the eventfd that wakes the event loop for it
	std::atomic<double> m_requested{NO_EXPOSURE};
	int m_wakeUp = -1;
	int m_frameCallback = -1, m_tickTimer = -1, m_ticks = 0, m_lostFrames = 0;
	INDI::ElapsedTimer m_waited;
	bool m_hasPattern = false;

	// Guarded by ccdBufferLock. The pixels have room for any picture.
	std::vector<uint16_t> m_pixels;
	std::vector<struct keyword_value> m_keywords;
	std::vector<uint16_t> m_videoPixels;

	INDI::PropertyText m_port{1}, m_matrixFile{1}, m_pattern{3};
	INDI::PropertyNumber m_gain{1}, m_offset{1}, m_white{2};
	CoolerProperties m_cooler{*this};
};

Driver::Driver()
{
	int major = 0, minor = 0;

	sscanf(CCDCAP_VERSION, "%d.%d", &major, &minor);
	setVersion(major, minor);
}

Driver::~Driver()
{
	if (isConnected())
		imager_close(&m_imager);
	// The chip would free it.
	PrimaryCCD.setFrameBuffer(nullptr);
}

bool Driver::initProperties()
{
	const char *name = getDeviceName();

	INDI::CCD::initProperties();
	SetCCDCapability(CCD_CAN_ABORT | CCD_CAN_BIN | CCD_CAN_SUBFRAME | CCD_HAS_STREAMING);
	addCaptureFormat({ "INDI_RAW", "Raw", 16, true });
	addCaptureFormat({ "INDI_RGB", "Developed colour", 16, false });
	addAuxControls();

	m_port[0].fill("PORT", "Video node (empty: the first CCD)", "");
	m_port.fill(name, "DEVICE_PORT", "Port", CONNECTION_TAB, IP_RW, 0, IPS_IDLE);
	m_gain[0].fill("GAIN", "Gain", "%.f", 0, 0, 1, 0);
	m_gain.fill(name, "CCD_GAIN", "Gain", MAIN_CONTROL_TAB, IP_RW, 0, IPS_IDLE);
	m_offset[0].fill("OFFSET", "Offset", "%.f", 0, 0, 1, 0);
	m_offset.fill(name, "CCD_OFFSET", "Offset", MAIN_CONTROL_TAB, IP_RW, 0, IPS_IDLE);
	m_pattern[CFA_OFFSET_X].fill("CFA_OFFSET_X", "X offset", "0");
	m_pattern[CFA_OFFSET_Y].fill("CFA_OFFSET_Y", "Y offset", "0");
	m_pattern[CFA_TYPE].fill("CFA_TYPE", "Filter", "");
	m_pattern.fill(name, "CCD_CFA", "Bayer pattern", IMAGE_INFO_TAB, IP_RO, 0, IPS_IDLE);
	m_white[WHITE_RED].fill("WHITE_RED", "R/G (0: daylight)", "%.3f", 0, WHITE_MAX, 0.01, 0);
	m_white[WHITE_BLUE].fill("WHITE_BLUE", "B/G (0: daylight)", "%.3f", 0, WHITE_MAX, 0.01, 0);
	m_white.fill(name, "CCDCAP_WHITE", "White", IMAGE_SETTINGS_TAB, IP_RW, 0, IPS_IDLE);
	m_matrixFile[0].fill("FILE", "From ccdcap calibrate", "");
	m_matrixFile.fill(name, "CCDCAP_MATRIX", "Colour matrix", IMAGE_SETTINGS_TAB, IP_RW, 0,
			  IPS_IDLE);

	m_wakeUp = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	IEAddCallback(m_wakeUp, [](int, void *self) { static_cast<Driver *>(self)->onRequest(); },
		      this);
	return true;
}

void Driver::ISGetProperties(const char *device)
{
	bool first = !getProperty("DEVICE_PORT").isValid();

	INDI::CCD::ISGetProperties(device);
	if (first) {
		defineProperty(m_port);
		loadConfig(true, m_port.getName());
	}
}

bool Driver::complain()
{
	LOGF_ERROR("%s", failure());
	return false;
}

bool Driver::refuseIfBusy()
{
	if (!isConnected())
		return fail("the camera is not connected");
	if (m_imager.running || m_requested != NO_EXPOSURE)
		return fail(m_shot.video ? "stop the stream first" : "an exposure is running");
	return false;
}

template <typename Property> bool Driver::answer(Property &property, bool done)
{
	property.setState(done ? IPS_OK : IPS_ALERT);
	property.apply();
	return done || complain();
}

bool Driver::Connect()
{
	const char *path = m_port[0].getText();
	uint32_t abilities = GetCCDCapability() & ~CCD_HAS_SHUTTER;

	if (imager_open(&m_imager, *path ? path : nullptr))
		return complain();
	SetCCDCapability(abilities | (m_imager.has_shutter ? CCD_HAS_SHUTTER : 0));
	m_tickTimer = IEAddPeriodicTimer(
		TICK_MS, [](void *self) { static_cast<Driver *>(self)->onTick(); }, this);
	LOGF_INFO("Connected to the %s at %s.", m_imager.sensor.sensor, device()->path);
	return true;
}

bool Driver::Disconnect()
{
	if (Streamer->isStreaming())
		Streamer->setStream(false);
	stop();
	IERmTimer(m_tickTimer);
	imager_close(&m_imager);
	return true;
}

void Driver::defineControl(INDI::PropertyNumber &property, uint32_t control)
{
	struct v4l2_query_ext_ctrl query;

	if (!camera_has_control(device(), control, &query))
		return;
	property[0].setMinMax(query.minimum, query.maximum);
	property[0].setValue(camera_get_or(device(), control, query.default_value));
	defineProperty(property);
}

void Driver::defineCamera()
{
	const struct frame &sensor = m_imager.sensor;
	struct shot whole = {};

	{
		std::lock_guard<std::mutex> lock(ccdBufferLock);
		size_t room = 3 * sensor.width * sensor.height;

		m_pixels.resize(std::max(m_pixels.size(), room));
		PrimaryCCD.setFrameBuffer(reinterpret_cast<uint8_t *>(m_pixels.data()));
	}
	SetCCDParams(sensor.width, sensor.height, 16, sensor.pixel_width, sensor.pixel_height);
	PrimaryCCD.setMinMaxStep("CCD_EXPOSURE", "CCD_EXPOSURE_VALUE", 0, m_imager.longest, 1);
	PrimaryCCD.setMinMaxStep("CCD_BINNING", "HOR_BIN", 1, 2, 1);
	PrimaryCCD.setMinMaxStep("CCD_BINNING", "VER_BIN", 1, 4, 1);
	whole.region = { 0, 0, m_imager.effective.width, m_imager.effective.height };
	whole.binning = { 1, 1 };
	reshape(whole);

	defineControl(m_gain, V4L2_CID_ANALOGUE_GAIN);
	defineControl(m_offset, m_imager.offset.control);
	m_cooler.define(device());
	defineProperty(m_white);
	defineProperty(m_matrixFile);
}

bool Driver::updateProperties()
{
	INDI::CCD::updateProperties();
	if (isConnected()) {
		defineCamera();
		return true;
	}

	for (const char *name : { m_gain.getName(), m_offset.getName(), m_white.getName(),
				  m_matrixFile.getName() })
		deleteProperty(name);
	m_cooler.remove();
	publishPattern(false);
	return true;
}

bool Driver::saveConfigItems(FILE *file)
{
	INDI::CCD::saveConfigItems(file);
	m_port.save(file);
	// Until a camera has given them a range, their zeros mean nothing.
	if (m_gain[0].getMax())
		m_gain.save(file);
	if (m_offset[0].getMax())
		m_offset.save(file);
	m_white.save(file);
	m_matrixFile.save(file);
	return true;
}

bool Driver::setControl(INDI::PropertyNumber &property, uint32_t control, double value)
{
	if (!(value >= property[0].getMin() && value <= property[0].getMax())) {
		fail("%s must be from %g to %g", property.getLabel(), property[0].getMin(),
		     property[0].getMax());
		return answer(property, false);
	}
	if (imager_set_level(&m_imager,
			     control == m_imager.gain.control ? &m_imager.gain : &m_imager.offset,
			     std::lround(value)))
		return answer(property, false);
	property[0].setValue(std::lround(value));
	return answer(property, true);
}

bool Driver::ISNewNumber(const char *device, const char *name, double values[], char *names[],
			 int count)
{
	bool handled;

	if (!device || strcmp(device, getDeviceName()) || !isConnected() || count < 1)
		return INDI::CCD::ISNewNumber(device, name, values, names, count);
	if (m_gain.isNameMatch(name))
		return setControl(m_gain, V4L2_CID_ANALOGUE_GAIN, values[0]);
	if (m_offset.isNameMatch(name))
		return setControl(m_offset, m_imager.offset.control, values[0]);
	if (m_cooler.takeNumber(name, values[0]))
		return true;
	if (m_white.isNameMatch(name)) {
		fail("a white balance is from 0 to %g", WHITE_MAX);
		handled = m_white.update(values, names, count);
		m_videoLook = chosenLook();
		return answer(m_white, handled);
	}

	handled = INDI::CCD::ISNewNumber(device, name, values, names, count);
	if (!strcmp(name, "STREAMING_EXPOSURE") && m_imager.running && m_shot.video) {
		m_shot.seconds = Streamer->getTargetExposure();
		IERmCallback(m_frameCallback);
		if (!start(m_shot.seconds, m_shot.shutter, true))
			giveUp();
	}
	return handled;
}

bool Driver::ISNewSwitch(const char *device, const char *name, ISState *states, char *names[],
			 int count)
{
	if (device && !strcmp(device, getDeviceName()) &&
	    m_cooler.takeSwitch(name, states, names, count))
		return true;
	return INDI::CCD::ISNewSwitch(device, name, states, names, count);
}

bool Driver::ISNewText(const char *device, const char *name, char *texts[], char *names[],
		       int count)
{
	if (!device || strcmp(device, getDeviceName()) || count < 1)
		return INDI::CCD::ISNewText(device, name, texts, names, count);
	if (m_port.isNameMatch(name)) {
		m_port[0].setText(texts[0]);
		return answer(m_port, true);
	}
	if (m_matrixFile.isNameMatch(name) && isConnected()) {
		struct filter_matrix matrix = {};
		struct colours colours;

		if ((*texts[0] && matrix_load(texts[0], &matrix)) ||
		    colours_init(&colours, &m_imager.sensor.tile, &matrix))
			return answer(m_matrixFile, false);
		m_matrix = matrix;
		m_videoLook = chosenLook();
		m_matrixFile[0].setText(texts[0]);
		return answer(m_matrixFile, true);
	}
	return INDI::CCD::ISNewText(device, name, texts, names, count);
}

struct look Driver::chosenLook() const
{
	double red = m_white[WHITE_RED].getValue(), blue = m_white[WHITE_BLUE].getValue();
	struct look look = {};
	struct mosaic mosaic;

	mosaic_from_tile(&m_imager.sensor.tile, &mosaic);
	look.white = colour_daylight_white(&mosaic);
	if (red)
		look.white.red = std::max(red, WHITE_MIN);
	if (blue)
		look.white.blue = std::max(blue, WHITE_MIN);
	look.matrix = m_matrix;
	return look;
}

bool Driver::developing() const
{
	return CaptureFormatSP.findOnSwitchIndex() == CAPTURE_DEVELOPED && !tile_is_mono(&m_tile);
}

// Clients debayer whenever the property exists, so it goes when there is no such pattern.
void Driver::publishPattern(bool connected)
{
	const char *order = connected && !developing() ? tile_bayer_order(&m_tile) : nullptr;

	if (order)
		m_pattern[CFA_TYPE].setText(order);
	if (order && m_hasPattern)
		m_pattern.apply();
	else if (order)
		defineProperty(m_pattern);
	else if (m_hasPattern)
		deleteProperty(m_pattern.getName());
	m_hasPattern = order;
}

// libindi cuts each frame down to this size.
void Driver::publishVideoSize()
{
	int width = m_shot.region.width / m_shot.binning.columns;

	if (width > VIDEO_WIDTH_STEP)
		width -= width % VIDEO_WIDTH_STEP;
	Streamer->setSize(width, m_shot.region.height / m_shot.binning.rows);
}

bool Driver::reshape(const struct shot &wanted)
{
	const struct v4l2_rect &region = wanted.region;
	struct tile tile;

	if (refuseIfBusy() || imager_check(&m_imager, &wanted, &tile))
		return complain();
	m_shot = wanted;
	m_tile = tile;
	publishPattern(true);

	std::lock_guard<std::mutex> lock(ccdBufferLock);
	PrimaryCCD.setFrame(region.left, region.top, region.width, region.height);
	PrimaryCCD.setBin(wanted.binning.columns, wanted.binning.rows);
	publishVideoSize();
	return true;
}

bool Driver::UpdateCCDFrame(int x, int y, int width, int height)
{
	struct shot wanted = m_shot;

	wanted.region = { x, y, static_cast<__u32>(width), static_cast<__u32>(height) };
	return !memcmp(&wanted.region, &m_shot.region, sizeof(wanted.region)) || reshape(wanted);
}

bool Driver::UpdateCCDBin(int columns, int rows)
{
	struct shot wanted = m_shot;

	wanted.binning = { columns, rows };
	return (columns == m_shot.binning.columns && rows == m_shot.binning.rows) ||
	       reshape(wanted);
}

bool Driver::SetCaptureFormat(uint8_t)
{
	if (m_imager.running && m_shot.video && refuseIfBusy())
		return complain();
	publishPattern(isConnected());
	return true;
}

bool Driver::start(double seconds, enum ccdcap_shutter_mode shutter, bool video)
{
	m_shot.seconds = seconds;
	m_shot.shutter = shutter;
	m_shot.video = video;
	if (imager_start(&m_imager, &m_shot))
		return complain();
	m_waited.start();
	m_lostFrames = 0;
	m_frameCallback = IEAddCallback(
		m_imager.stream.images.fd,
		[](int, void *self) { static_cast<Driver *>(self)->onFrame(); }, this);
	return true;
}

void Driver::stop()
{
	m_requested = NO_EXPOSURE;
	if (m_imager.running)
		IERmCallback(m_frameCallback);
	imager_stop(&m_imager);
}

void Driver::giveUp()
{
	complain();
	stop();
	if (m_shot.video)
		Streamer->setStream(false);
	else
		PrimaryCCD.setExposureFailed();
}

bool Driver::StartExposure(float seconds)
{
	m_requested = seconds;
	return !eventfd_write(m_wakeUp, 1);
}

void Driver::onRequest()
{
	const INDI::CCDChip::CCD_FRAME type = PrimaryCCD.getFrameType();
	bool dark = type == INDI::CCDChip::DARK_FRAME || type == INDI::CCDChip::BIAS_FRAME;
	eventfd_t count;
	double seconds;

	eventfd_read(m_wakeUp, &count);
	seconds = m_requested.exchange(NO_EXPOSURE);
	if (seconds == NO_EXPOSURE)
		return;
	if (refuseIfBusy())
		complain();
	else if (start(seconds, dark ? CCDCAP_SHUTTER_DARK : CCDCAP_SHUTTER_STILL, false))
		return PrimaryCCD.setExposureDuration(seconds);
	PrimaryCCD.setExposureFailed();
}

bool Driver::AbortExposure()
{
	m_requested = NO_EXPOSURE;
	if (!m_shot.video)
		stop();
	return true;
}

bool Driver::StartStreaming()
{
	static const std::map<std::string, INDI_PIXEL_FORMAT> patterns = {
		{ "RGGB", INDI_BAYER_RGGB }, { "GRBG", INDI_BAYER_GRBG },
		{ "GBRG", INDI_BAYER_GBRG }, { "BGGR", INDI_BAYER_BGGR },
	};
	const char *order = tile_bayer_order(&m_tile);

	if (refuseIfBusy())
		return complain();
	if (developing())
		Streamer->setPixelFormat(INDI_RGB, 8);
	else
		Streamer->setPixelFormat(order ? patterns.at(order) : INDI_MONO, 16);
	publishVideoSize();
	m_videoLook = chosenLook();
	return start(Streamer->getTargetExposure(), CCDCAP_SHUTTER_OPEN, true);
}

bool Driver::StopStreaming()
{
	if (m_shot.video)
		stop();
	return true;
}

bool Driver::sendVideo(const struct frame &frame)
{
	size_t count = frame.width * frame.height, size = count * (developing() ? 3 : 2);

	m_videoPixels.resize(2 * count);
	uint8_t *bytes = reinterpret_cast<uint8_t *>(m_videoPixels.data());

	if (!developing())
		pixels_copy_samples(&frame, m_videoPixels.data());
	else if (pixels_develop_preview(&frame, &m_videoLook, bytes))
		return false;
	Streamer->newFrame(bytes, size);
	return true;
}

bool Driver::sendPicture(struct frame &frame)
{
	std::unique_lock<std::mutex> lock(ccdBufferLock);
	const struct look look = chosenLook();
	const bool colour = developing();
	struct keyword_value entry;

	frame.matrix = look.matrix;
	if (colour || m_white[WHITE_RED].getValue() || m_white[WHITE_BLUE].getValue())
		frame.white = look.white;
	if (!colour)
		pixels_copy_samples(&frame, m_pixels.data());
	else if (pixels_develop_planes(&frame, look, m_pixels.data()))
		return false;
	else
		frame.black = RGB_PEDESTAL;

	// libindi knows the type, from the client.
	frame.type = FRAME_UNTYPED;
	m_keywords.clear();
	for (size_t i = 0; keyword_get(&frame, i, &entry); i++)
		if (*entry.value && !(colour && entry.raw_only))
			m_keywords.push_back(entry);
	if (const char *order = colour ? nullptr : tile_bayer_order(&frame.tile)) {
		m_keywords.push_back({ "BAYERPAT", "Bayer pattern", true, true, "" });
		copy_text(m_keywords.back().value, sizeof(entry.value), order);
	}

	PrimaryCCD.setNAxis(colour ? 3 : 2);
	PrimaryCCD.setImageExtension("fits");
	PrimaryCCD.setFrameBufferSize(frame.width * frame.height * (colour ? 6 : 2), false);
	lock.unlock();
	return ExposureComplete(&PrimaryCCD);
}

void Driver::onFrame()
{
	struct frame frame;

	if (imager_take(&m_imager, &frame)) {
		if (!m_shot.video || ++m_lostFrames == MAX_LOST_FRAMES)
			giveUp();
		return;
	}
	m_waited.start();
	m_lostFrames = 0;
	if (!m_shot.video)
		stop();
	if (!(m_shot.video ? sendVideo(frame) : sendPicture(frame)))
		giveUp();
}

void Driver::onTick()
{
	double waited = m_waited.elapsed() / 1000.0;
	double interval = std::max(m_imager.stream.frame_seconds, m_shot.seconds);

	if (++m_ticks % TEMPERATURE_TICKS == 0)
		m_cooler.refresh();
	if (!m_imager.running)
		return;
	if (waited > TIMEOUT_FRAMES * interval + TIMEOUT_SECONDS) {
		fail("no frame came in %.0f s", waited);
		giveUp();
	} else if (!m_shot.video) {
		PrimaryCCD.setExposureLeft(std::max(m_shot.seconds - waited, 0.0));
	}
}

// Ours replace libindi's of the same name, since they give what was applied.
#if KEYWORDS_IN_VECTOR
void Driver::addFITSKeywords(INDI::CCDChip *chip, std::vector<INDI::FITSRecord> &records)
{
	INDI::CCD::addFITSKeywords(chip, records);
	for (const struct keyword_value &entry : m_keywords) {
		if (entry.is_text)
			records.emplace_back(entry.key, entry.value, entry.comment);
		else if (strchr(entry.value, '.'))
			records.emplace_back(entry.key, atof(entry.value), 9, entry.comment);
		else
			records.emplace_back(entry.key, int64_t(atoll(entry.value)), entry.comment);
	}
}
#else
void Driver::addFITSKeywords(INDI::CCDChip *chip)
{
	fitsfile *file = *chip->fitsFilePointer();
	int status = 0;

	INDI::CCD::addFITSKeywords(chip);
	for (const struct keyword_value &entry : m_keywords) {
		if (entry.is_text)
			fits_update_key_str(file, entry.key, entry.value, entry.comment, &status);
		else if (strchr(entry.value, '.'))
			fits_update_key_fixdbl(file, entry.key, atof(entry.value), 9, entry.comment,
					       &status);
		else
			fits_update_key_lng(file, entry.key, atoll(entry.value), entry.comment,
					    &status);
	}
}
#endif

// libindi has main(), and finds the driver by its constructor.
Driver driver;

} // namespace
