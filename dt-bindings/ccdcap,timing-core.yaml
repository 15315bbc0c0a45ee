# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/ccdcap,timing-core.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ccdcap timing core, with its CCD and analogue front end

maintainers:
  - maintainers@users.noreply.ccdcap.example

description:
  An FPGA core on SPI or I2C that clocks a bare interline CCD and its analogue
  front end. The properties from ccdcap,field-parity to ccdcap,inverted-pins
  correct what the datasheets leave open; each has a default for the sensor.

properties:
  compatible:
    const: ccdcap,timing-core

  reg:
    maxItems: 1

  spi-max-frequency:
    description: At most a sixth of the pixel clock.
    maximum: 3060000

  clocks:
    description:
      The pixel clock, from 6.5 MHz to 2% above the sensor's nominal rate.
    maxItems: 1

  reset-gpios:
    maxItems: 1

  vdd-supply:
    description: The front end, and the logic side of the V and H drivers.

  vh-supply:
    description: The +15 V rail.

  vl-supply:
    description: The negative rail. Its regulator states the magnitude.

  vsub-supply:
    description: The substrate bias, where it comes from outside the sensor.

  ccdcap,substrate-microvolt:
    description: The voltage that the code on the back of the sensor stands for.
    minimum: 5000000
    maximum: 14000000

  ccdcap,field-parity:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The gate of the array's first row. 0 is V3, and 1 is V1.
    enum: [0, 1]

  ccdcap,tile-phase:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: The place of the first effective pixel in the colour tile.
    items:
      - description: column
        maximum: 3
      - description: row
        maximum: 3

  ccdcap,first-row:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Rows before the first effective one.
    maximum: 44

  ccdcap,first-column:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: H clocks before the first effective pixel, dummy and black.

  ccdcap,pixel-phases:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The waveforms of H1, H2, RG, SHP, SHD and DATACLK. Bit n is the level in
      eighth n of a pixel, which begins with H1 high and H2 low.
      The default is <0x0f 0xf0 0x03 0xf9 0x9f 0x0f>.
    minItems: 6
    maxItems: 6
    items:
      minimum: 0x01
      maximum: 0xfe

  ccdcap,pipeline-delay:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Clocks from a pixel at the CCD's output to its sample.
    maximum: 31

  ccdcap,inverted-pins:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The CCDCAP_PIN_* bits, from ccdcap.h, of the pins that the board inverts.
      A wrong bit for XV, XSG or XSUB can destroy the sensor.
    maximum: 0x3fff
    default: 0

  ccdcap,shutter-delays-us:
    description: Declares a mechanical shutter.
    items:
      - description: from the command until it is open
        minimum: 1
        maximum: 1000000
      - description: from the command until it is shut
        minimum: 1
        maximum: 1000000

  ccdcap,amplifier-settle-us:
    description: How long the output amplifier needs after its supply returns.
    maximum: 1000000
    default: 50000

  orientation: true

  rotation: true

  sensor:
    type: object
    additionalProperties: false
    properties:
      compatible:
        enum:
          - sony,icx076ak
          - sony,icx096ake
          - sony,icx258ak
          - sony,icx406aqf
          - sony,icx429akl
    required:
      - compatible

  afe:
    type: object
    additionalProperties: false
    properties:
      compatible:
        const: adi,ad9945
    required:
      - compatible

  port:
    $ref: /schemas/graph.yaml#/properties/port
    description: The pixel bus.

required:
  - compatible
  - reg
  - clocks
  - vdd-supply
  - vh-supply
  - vl-supply
  - sensor
  - afe
  - port

dependencies:
  vsub-supply: ['ccdcap,substrate-microvolt']
  ccdcap,substrate-microvolt: [vsub-supply]

additionalProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        camera@0 {
            compatible = "ccdcap,timing-core";
            reg = <0>;
            spi-max-frequency = <2000000>;
            clocks = <&pixel_clock>;
            vdd-supply = <&ccd_3v3>;
            vh-supply = <&ccd_plus_15v>;
            vl-supply = <&ccd_minus_9v>;

            sensor {
                compatible = "sony,icx429akl";
            };

            afe {
                compatible = "adi,ad9945";
            };

            port {
                endpoint {
                    remote-endpoint = <&capture_in>;
                };
            };
        };
    };
