<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: GPL-2.0 -->
<driversList>
    <devGroup group="CCDs">
        <device label="ccdcap CCD" manufacturer="ccdcap">
            <driver name="ccdcap CCD">indi_ccdcap</driver>
            <version>1.0</version>
        </device>
    </devGroup>
</driversList>
