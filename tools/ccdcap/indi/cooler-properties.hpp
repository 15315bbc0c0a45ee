/* SPDX-License-Identifier: GPL-2.0 */
/* INDI's properties for the thermometer and the cooler. */
#ifndef CCDCAP_COOLER_PROPERTIES_HPP
#define CCDCAP_COOLER_PROPERTIES_HPP

#include <indipropertynumber.h>
#include <indipropertyswitch.h>

#include "part.hpp"

extern "C" {
#include "camera/cooler.h"
}

class CoolerProperties : Part {
public:
	using Part::Part;

	/* Defines those that the camera has. It must stay open until remove(). */
	void define(const struct camera *camera);
	void remove();

	/* Tells the clients what has changed, whoever changed it. */
	void refresh();

	/* False if @name is not the temperature of a cooled camera */
	bool takeNumber(const char *name, double value);
	void turn(bool on);

private:
	IPState temperatureState(double celsius) const;
	void readTemperature();
	void readCooler(bool expectedOn);
	template <typename Property> void conclude(Property &property, int error, bool on);

	const struct camera *m_camera = nullptr;
	bool m_hasThermometer = false;
	bool m_hasCooler = false;
	/* As it was last read */
	struct cooler m_cooler = {};
	/* It went off, and no client had asked for that. */
	bool m_stopped = false;
	/* The temperature has come to the present set point. */
	bool m_arrived = false;

	INDI::PropertyNumber m_temperature{1};
	INDI::PropertyNumber m_power{1};
	INDI::PropertySwitch m_switch{2};
};

#endif
