// SPDX-License-Identifier: GPL-2.0
#include <csignal>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "driver.hpp"

extern "C" {
#include "base/memory.h"
}

#define KEYWORDS_IN_VECTOR \
	(INDI_VERSION_MAJOR * 10000 + INDI_VERSION_MINOR * 100 + INDI_VERSION_RELEASE > 20000)

namespace {

constexpr int TEMPERATURE_TICKS = 2;
// In CCD_TRANSFER_FORMAT
constexpr int XISF_INDEX = 2;

/*
 * What is saved and applies on connecting. A region and its binning belong to
 * an exposure, and would surprise a client that sets none.
 */
const char *const SAVED_SETTINGS[] = {
	"CCD_GAIN", "CCD_OFFSET", ColourProperties::WHITE, ColourProperties::MATRIX,
	"UPLOAD_MODE", "UPLOAD_SETTINGS", "CCD_COMPRESSION", "CCD_FAST_TOGGLE",
	"CCD_STREAM_ENCODER", "CCD_STREAM_RECORDER", "RECORD_FILE", "RECORD_OPTIONS", "LIMITS",
};

// Through exit(), so that the destructors finish a recording and give the camera back
void exitOnSignals()
{
	sigset_t endings;

	sigemptyset(&endings);
	for (int number : { SIGINT, SIGTERM, SIGHUP }) {
		struct sigaction inherited;

		sigaction(number, nullptr, &inherited);
		if (inherited.sa_handler != SIG_IGN)
			sigaddset(&endings, number);
	}
	sigprocmask(SIG_BLOCK, &endings, nullptr);
	IEAddCallback(signalfd(-1, &endings, SFD_CLOEXEC), [](int, void *) { exit(0); }, nullptr);
	// A file size limit then shows as a failed write.
	signal(SIGXFSZ, SIG_IGN);
}

} // namespace

Driver::Driver() : Part(static_cast<INDI::DefaultDevice &>(*this))
{
	// libindi's timers go by the time of day, which may be set at any moment.
	const int clock = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	const struct itimerspec eachSecond = { { 1, 0 }, { 1, 0 } };
	int major = 0, minor = 0;

	sscanf(CCDCAP_VERSION, "%d.%d", &major, &minor);
	setVersion(major, minor);
	exitOnSignals();
	timerfd_settime(clock, 0, &eachSecond, nullptr);
	IEAddCallback(clock, [](int fd, void *self) {
		uint64_t ticks;

		if (read(fd, &ticks, sizeof(ticks)) > 0)
			static_cast<Driver *>(self)->onTick();
	}, this);
}

bool Driver::initProperties()
{
	INDI::CCD::initProperties();
	SetCCDCapability(CCD_CAN_ABORT | CCD_CAN_BIN | CCD_CAN_SUBFRAME | CCD_HAS_STREAMING);
	addCaptureFormat({ "INDI_RAW", "Raw", 16, true });
	addCaptureFormat({ "INDI_RGB", "Developed colour", 16, false });
	addAuxControls();

	// libindi offers XISF only from version 2 on, and not in every build.
	const bool saved = EncodeFormatSP.findOnSwitchIndex() < 0 ||
			   EncodeFormatSP.findOnSwitchIndex() == XISF_INDEX;

	EncodeFormatSP.resize(XISF_INDEX + 1);
	EncodeFormatSP[XISF_INDEX].fill("FORMAT_XISF", "XISF", saved ? ISS_ON : ISS_OFF);

	m_port[0].fill("PORT", "Video node (empty: a free CCD)", "");
	m_port.fill(getDeviceName(), "DEVICE_PORT", "Port", CONNECTION_TAB, IP_RW, 0, IPS_IDLE);
	m_colour.init();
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

bool Driver::Connect()
{
	const struct imager &imager = m_capture.imager;
	uint32_t abilities = GetCCDCapability() & ~CCD_HAS_SHUTTER;

	if (m_capture.open(m_port[0].getText()))
		return complain();
	SetCCDCapability(abilities | (imager.has_shutter ? CCD_HAS_SHUTTER : 0));
	LOGF_INFO("Connected to the %s at %s. It came with gain %d, offset %d and slow scan %d.",
		  imager.sensor.sensor, m_capture.camera()->path, imager.gain.value,
		  imager.offset.value, imager.sensor.slow_scan);
	return true;
}

bool Driver::Disconnect()
{
	m_video.end(IPS_IDLE);
	if (m_capture.isExposing())
		m_exposures.end(IPS_IDLE);
	m_capture.close();
	// libindi would define them again in the states that they have now.
	for (auto &property : *getProperties())
		if (!property.isNameMatch("CONNECTION"))
			property.setState(IPS_IDLE);
	return true;
}

void Driver::defineCamera()
{
	const struct frame &sensor = m_capture.imager.sensor;
	const std::string camera =
		reinterpret_cast<const char *>(m_capture.camera()->capability.bus_info) +
		std::string(sensor.sensor);
	const bool sameCamera = camera == m_lastCamera;

	m_lastCamera = camera;
	SetCCDParams(sensor.width, sensor.height, 16, sensor.pixel_width, sensor.pixel_height);
	PrimaryCCD.setMinMaxStep("CCD_EXPOSURE", "CCD_EXPOSURE_VALUE", 0, m_capture.imager.longest,
				 1);
	PrimaryCCD.setMinMaxStep("CCD_BINNING", "HOR_BIN", 1, 2, 1);
	PrimaryCCD.setMinMaxStep("CCD_BINNING", "VER_BIN", 1, 4, 1);
	reshape(wholeFrame(), { 1, 1 });
	m_exposures.end(IPS_IDLE);

	m_gain.define(sameCamera);
	m_offset.define(sameCamera);
	m_cooler.define(m_capture.camera());
	m_colour.define();
	// Otherwise the present settings are newer than the saved ones.
	if (!sameCamera)
		for (const char *name : SAVED_SETTINGS)
			loadConfig(true, name);
}

bool Driver::updateProperties()
{
	INDI::CCD::updateProperties();
	if (isConnected()) {
		defineCamera();
		return true;
	}
	m_gain.remove();
	m_offset.remove();
	m_cooler.remove();
	m_colour.remove();
	return true;
}

// Before the first connection the saved settings are not loaded, and would all be lost.
bool Driver::saveConfig(bool silent, const char *property)
{
	char port[PATH_MAX];

	if (property || !m_lastCamera.empty() ||
	    IUGetConfigText(getDeviceName(), m_port.getName(), "PORT", port, sizeof(port)))
		return INDI::CCD::saveConfig(silent, property);
	return INDI::CCD::saveConfig(silent, m_port.getName()) &&
	       INDI::CCD::saveConfig(silent, "ACTIVE_DEVICES");
}

bool Driver::saveConfigItems(FILE *file)
{
	INDI::CCD::saveConfigItems(file);
	m_port.save(file);
	m_gain.save(file);
	m_offset.save(file);
	m_colour.save(file);
	return true;
}

bool Driver::StopStreaming()
{
	m_video.stopView();
	return true;
}

// Ends whatever runs, for the reason in failure().
void Driver::giveUp()
{
	const bool gone = camera_is_gone(m_capture.camera());

	complain();
	if (m_capture.isExposing())
		m_exposures.end(IPS_ALERT);
	m_video.end(IPS_ALERT);
	if (gone) {
		Disconnect();
		setConnected(false, IPS_ALERT);
		updateProperties();
	}
}

void Driver::onFrame()
{
	struct frame frame;
	const int result = imager_take(&m_capture.imager, &frame);

	if (result == IMAGER_SKIPPED)
		return;
	if (!result && m_capture.isExposing())
		m_exposures.onFrame(frame);
	else if (result || m_video.onFrame(frame))
		giveUp();
}

void Driver::onTick()
{
	if (!isConnected())
		return;
	if (imager_watch(&m_capture.imager))
		return giveUp();
	m_gain.refresh();
	m_offset.refresh();
	m_exposures.countDown();
	if (++m_ticks % TEMPERATURE_TICKS == 0)
		m_cooler.refresh();
}

void Driver::addKeywords(fitsfile *file, const struct frame &frame, Exposures::Type type)
{
	const Exposures::Type chosen = PrimaryCCD.getFrameType();

	exposureDuration = frame.exposure;
	copy_text(exposureStartTime, sizeof(exposureStartTime), frame.date);
	PrimaryCCD.setFrameType(type);
	// With two axes, some builds of libindi search the chip's buffer, and it has none.
	PrimaryCCD.setNAxis(3);
#if KEYWORDS_IN_VECTOR
	std::vector<INDI::FITSRecord> records;

	addFITSKeywords(&PrimaryCCD, records);
	for (const INDI::FITSRecord &record : records) {
		const char *key = record.key().c_str(), *comment = record.comment().c_str();
		int status = 0;

		if (record.type() == INDI::FITSRecord::COMMENT)
			fits_write_comment(file, comment, &status);
		else if (record.type() == INDI::FITSRecord::STRING)
			fits_update_key_str(file, key, record.valueString().c_str(), comment,
					    &status);
		else if (record.type() == INDI::FITSRecord::LONGLONG)
			fits_update_key_lng(file, key, record.valueInt(), comment, &status);
		else if (record.type() == INDI::FITSRecord::DOUBLE)
			fits_update_key_dbl(file, key, record.valueDouble(), record.decimal(),
					    comment, &status);
	}
#else
	*PrimaryCCD.fitsFilePointer() = file;
	addFITSKeywords(&PrimaryCCD);
	*PrimaryCCD.fitsFilePointer() = nullptr;
#endif
	PrimaryCCD.setFrameType(chosen);
}

// libindi has main(), and finds the driver by its constructor.
static Driver driver;
