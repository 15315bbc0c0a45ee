/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the driver have in common. They all run in libindi's event loop. */
#ifndef CCDCAP_PART_HPP
#define CCDCAP_PART_HPP

#include <defaultdevice.h>
#include <indilogger.h>

extern "C" {
#include "base/error.h"
}

class Part {
public:
	explicit Part(INDI::DefaultDevice &device) : m_device(device) {}

protected:
	/* For libindi's logging macros */
	const char *getDeviceName() const { return m_device.getDeviceName(); }

	/* Tells the clients of failure(), and is false. */
	bool complain() const
	{
		LOGF_ERROR("%s", failure());
		return false;
	}

	template <typename Property> static void show(Property &property, IPState state)
	{
		property.setState(state);
		property.apply();
	}

	/* The reason comes first, so that a client has it when it sees Alert. */
	template <typename Property> bool answer(Property &property, int error) const
	{
		if (error)
			complain();
		show(property, error ? IPS_ALERT : IPS_OK);
		return !error;
	}

	/* libindi's own properties, whose members differ between versions. They must be defined. */
	auto &numbers(const char *name) const { return *m_device.getProperty(name).getNumber(); }
	auto &switches(const char *name) const { return *m_device.getProperty(name).getSwitch(); }
	auto &texts(const char *name) const { return *m_device.getProperty(name).getText(); }

	bool isOn(const char *name, const char *member) const
	{
		const auto *found = switches(name).findWidgetByName(member);

		return found && found->getState() == ISS_ON;
	}

	std::string text(const char *name, int member) const
	{
		return texts(name).at(member)->getText() ?: "";
	}

	INDI::DefaultDevice &m_device;
};

#endif
