// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel owns the cooler, and these properties only show it and pass requests
 * on. libindi's own CCD_TEMPERATURE is not used, because its ramp keeps a set
 * point of its own and would undo what the kernel or another program did.
 */
#include <cmath>
#include <utility>

#include "cooler-properties.hpp"

namespace {

constexpr double TEMPERATURE_STEP = 0.05;
// Once it has arrived, the temperature may stray this far before it is busy again.
constexpr double HOLDING_TOLERANCE = 2 * COOLER_TOLERANCE;

enum { COOLER_ON, COOLER_OFF };

} // namespace

void CoolerProperties::define(const struct camera *camera)
{
	const char *name = getDeviceName();
	struct v4l2_query_ext_ctrl query;

	m_camera = camera;
	m_hasThermometer = camera_has_control(camera, V4L2_CID_CCDCAP_TEMPERATURE, &query);
	m_hasCooler = m_hasThermometer && !cooler_read(camera, &m_cooler);
	m_stopped = false;
	m_arrived = false;

	m_temperature[0].fill("CCD_TEMPERATURE_VALUE", "Sensor (C)", "%.1f",
			      m_hasCooler ? m_cooler.lowest : -100,
			      m_hasCooler ? m_cooler.highest : 150, 0, 0);
	m_temperature.fill(name, "CCD_TEMPERATURE", "Temperature", MAIN_CONTROL_TAB,
			   m_hasCooler ? IP_RW : IP_RO, 0, IPS_IDLE);
	m_switch[COOLER_ON].fill("COOLER_ON", "On", ISS_OFF);
	m_switch[COOLER_OFF].fill("COOLER_OFF", "Off", ISS_ON);
	m_switch.fill(name, "CCD_COOLER", "Cooler", MAIN_CONTROL_TAB, IP_RW, ISR_1OFMANY, 0,
		      IPS_IDLE);
	m_power[0].fill("CCD_COOLER_VALUE", "Power (%)", "%.f", 0, 100, 1, 0);
	m_power.fill(name, "CCD_COOLER_POWER", "Cooling power", MAIN_CONTROL_TAB, IP_RO, 0,
		     IPS_IDLE);

	if (m_hasCooler) {
		readCooler(m_cooler.on);
		m_device.defineProperty(m_switch);
		m_device.defineProperty(m_power);
	}
	if (m_hasThermometer) {
		readTemperature();
		m_device.defineProperty(m_temperature);
	}
}

void CoolerProperties::remove()
{
	if (m_hasThermometer)
		m_device.deleteProperty(m_temperature.getName());
	if (m_hasCooler) {
		m_device.deleteProperty(m_switch.getName());
		m_device.deleteProperty(m_power.getName());
	}
	m_hasThermometer = false;
	m_hasCooler = false;
	m_cooler = {};
}

// Clients wait while it is busy, and start their exposures when it is OK.
IPState CoolerProperties::temperatureState(double celsius) const
{
	if (std::isnan(celsius) || m_stopped)
		return IPS_ALERT;
	if (m_hasCooler && !m_cooler.on)
		return IPS_IDLE;
	return m_hasCooler && !m_arrived ? IPS_BUSY : IPS_OK;
}

void CoolerProperties::readTemperature()
{
	double celsius = camera_temperature(m_camera);

	m_arrived = m_cooler.on && std::fabs(celsius - m_cooler.set_point) <=
				   (m_arrived ? HOLDING_TOLERANCE : COOLER_TOLERANCE);
	if (std::fabs(celsius - m_temperature[0].getValue()) >= TEMPERATURE_STEP)
		m_temperature[0].setValue(celsius);
	m_temperature.setState(temperatureState(celsius));
}

void CoolerProperties::readCooler(bool expectedOn)
{
	const struct cooler before = m_cooler;
	IPState state;

	if (cooler_read(m_camera, &m_cooler)) {
		m_stopped = true;
	} else if (m_cooler.on) {
		m_stopped = false;
	} else if (expectedOn) {
		m_stopped = true;
		LOG_ERROR("The cooler went off. Unless another program did that, dmesg says why.");
	}
	if (m_cooler.on && (!before.on || m_cooler.set_point != before.set_point)) {
		m_arrived = false;
		LOGF_INFO("The cooler is set to %g C.", m_cooler.set_point);
	}

	state = m_cooler.on ? IPS_OK : IPS_IDLE;
	m_switch[COOLER_ON].setState(m_cooler.on ? ISS_ON : ISS_OFF);
	m_switch[COOLER_OFF].setState(m_cooler.on ? ISS_OFF : ISS_ON);
	m_switch.setState(m_stopped ? IPS_ALERT : state);
	m_power[0].setValue(m_cooler.power);
	m_power.setState(state);
}

void CoolerProperties::refresh()
{
	const auto shown = [](const INDI::PropertyNumber &property) {
		return std::make_pair(property[0].getValue(), property.getState());
	};
	const auto temperature = shown(m_temperature), power = shown(m_power);
	const IPState state = m_switch.getState();
	const bool on = m_cooler.on;

	if (m_hasCooler) {
		readCooler(on);
		if (m_cooler.on != on || m_switch.getState() != state)
			m_switch.apply();
		if (shown(m_power) != power)
			m_power.apply();
	}
	if (m_hasThermometer) {
		readTemperature();
		if (shown(m_temperature) != temperature)
			m_temperature.apply();
	}
}

// A request gets an answer even if it changes nothing. @on is what it asked for.
template <typename Property> void CoolerProperties::conclude(Property &property, int error, bool on)
{
	if (error) {
		answer(property, error);
		return;
	}
	m_stopped = false;
	readCooler(on);
	readTemperature();
	m_switch.apply();
	m_power.apply();
	m_temperature.apply();
}

bool CoolerProperties::takeNumber(const char *name, double value)
{
	if (!m_hasCooler || !m_temperature.isNameMatch(name))
		return false;
	conclude(m_temperature, cooler_start(m_camera, value), true);
	return true;
}

void CoolerProperties::turn(bool on)
{
	conclude(m_switch, cooler_switch(m_camera, on), on);
}
