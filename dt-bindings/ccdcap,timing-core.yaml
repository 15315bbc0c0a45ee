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
    description:
      What the board's wires allow. The core itself takes at most a sixth of
      the pixel clock.

  clocks:
    description:
      The pixel clock, from 6.5 MHz to 2% above the sensor's nominal rate, and
      at most 18.36 MHz.
    maxItems: 1

  reset-gpios:
    description: Lets the pins float, even when the bus has failed.
    maxItems: 1

  io-channels:
    description: The temperature of the sensor.
    maxItems: 1

  pwms:
    description:
      Sets the current of a Peltier cooler, from none at a duty cycle of zero to
      the most that the element may take. The thermometer closes the loop.
    maxItems: 1

  ccdcap,cooler-min-millicelsius:
    description:
      The cooler's lowest set point. The default is the lowest operating
      temperature in the sensors' datasheets.
    oneOf:
      - minimum: -50000
        maximum: -10000
      # The same, for a dt-schema that reads temperatures as unsigned
      - minimum: 0xffff3cb0
        maximum: 0xffffd8f0
    default: -10000

  vdd-supply:
    description:
      The 5 V of the H and RG buffers and the front end. A front end or a V
      driver with 3 V logic has a regulator of its own behind it.

  vh-supply:
    description: The +15 V rail.

  vl-supply:
    description: The negative rail. Its regulator states the magnitude.

  vsub-supply:
    description: The substrate bias, where it comes from outside the sensor.

  ccdcap,substrate-microvolt:
    description: The voltage that the code on the back of the sensor stands for.
    minimum: 5000000
    maximum: 20000000

  ccdcap,substrate-settle-us:
    description:
      How long the substrate bias needs, once every rail is up, before the
      sensor may be exposed. The default is 200000 with a vsub-supply, and 0
      without.
    maximum: 2000000

  ccdcap,rail-fall-us:
    description: How long the slowest rail takes to fall once it is off.
    minimum: 1000
    maximum: 1000000
    default: 1000

  ccdcap,link-bps:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The bit rate of a serial link that carries the samples on from the pixel
      bus, 16 bits each. Lines are paced so that they fill 7/8 of it.
    minimum: 1000000
    maximum: 0xffffffff

  ccdcap,field-parity:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The gate of an interlaced array's first row. 0 is V3, and 1 is V1.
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
    description:
      Rows before the first effective one, at most 32 more than the datasheet's
      black ones.
    maximum: 96

  ccdcap,first-column:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      H clocks before the first effective pixel, dummy and black. They are at
      least the black ones, and at most 32 more than the datasheet's.
    maximum: 224

  ccdcap,sparse-rows:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The rows of every 16 that the ICX406AQF's A gates read, ascending from
      the first effective row. The first two make one line and the others the
      next. The default is <0 4 9 13>.
    minItems: 4
    maxItems: 4
    items:
      maximum: 22

  ccdcap,flush-lines:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Lines that empty the H register after a sweep, even if that slows the
      mode. The default is two where the mode has the time.
    minimum: 1
    maximum: 16

  ccdcap,gates-in-turn:
    type: boolean
    description:
      An interlaced readout of both V1 and V3 pulses one and then the other.

  ccdcap,pixel-edges:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      When each of H1, H2, RG, SHP, SHD and DATACLK rises and falls, in 256ths
      of a pixel, which begins with H1 high and H2 low. Each time is rounded
      down to one that the core can play.
    minItems: 12
    maxItems: 12
    items:
      maximum: 255

  ccdcap,pixel-phases:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    deprecated: true
    description:
      A coarser form of ccdcap,pixel-edges, which overrides it. It has a cell
      for each pin, whose bit n is the level in eighth n of a pixel.
    minItems: 6
    maxItems: 6
    items:
      minimum: 0x01
      maximum: 0xfe

  ccdcap,pipeline-delay:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Pixels from a packet at the CCD's output to its sample.
    maximum: 31

  ccdcap,inverted-pins:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The CCDCAP_PIN_* bits, from ccdcap.h, of the pins that the board inverts.
      From core 1.1 they are checked against the pads' resistors. On core 1.0
      a wrong bit can destroy the sensor.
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
    description:
      One that the driver knows, or any other as ccdcap,interline-ccd.yaml
      describes it.
    additionalProperties: true
    properties:
      compatible:
        contains:
          enum:
            - ccdcap,interline-ccd
            - sony,icx076ak
            - sony,icx096ake
            - sony,icx258ak
            - sony,icx406aqf
            - sony,icx429akl
    required:
      - compatible
    allOf:
      - if:
          properties:
            compatible:
              not:
                contains:
                  const: ccdcap,interline-ccd
        then:
          additionalProperties: false
          properties:
            compatible:
              maxItems: 1
            phandle: true
            status: true

  afe:
    type: object
    additionalProperties: false
    properties:
      compatible:
        enum:
          - adi,ad9826
          - adi,ad9945
    required:
      - compatible

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false
    description: The pixel bus.

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          bus-type:
            const: 5  # parallel

          bus-width:
            description: The top bits of a sample that reach the receiver.
            enum: [8, 10, 12, 14, 16]

          hsync-active:
            const: 1

          vsync-active:
            const: 1

          pclk-sample:
            const: 1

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
  pwms: [io-channels]
  ccdcap,cooler-min-millicelsius: [pwms]
  vsub-supply: ['ccdcap,substrate-microvolt']
  ccdcap,substrate-microvolt: [vsub-supply]

allOf:
  - $ref: /schemas/media/video-interface-devices.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  - if:
      properties:
        sensor:
          properties:
            compatible:
              contains:
                const: sony,icx076ak
    then:
      properties:
        ccdcap,first-row:
          maximum: 44
        ccdcap,first-column:
          minimum: 2
          maximum: 48
        ccdcap,substrate-microvolt:
          minimum: 5000000
          maximum: 12750000
      required:
        - vsub-supply

  - if:
      properties:
        sensor:
          properties:
            compatible:
              contains:
                const: sony,icx096ake
    then:
      properties:
        ccdcap,first-row:
          maximum: 44
        ccdcap,first-column:
          minimum: 2
          maximum: 50
        vsub-supply: false

  - if:
      properties:
        sensor:
          properties:
            compatible:
              contains:
                const: sony,icx258ak
    then:
      properties:
        ccdcap,first-row:
          maximum: 44
        ccdcap,first-column:
          minimum: 3
          maximum: 57
        vsub-supply: false

  - if:
      properties:
        sensor:
          properties:
            compatible:
              contains:
                const: sony,icx406aqf
    then:
      properties:
        ccdcap,first-row:
          maximum: 44
        ccdcap,first-column:
          minimum: 16
          maximum: 76
        vsub-supply: false

  - if:
      properties:
        sensor:
          properties:
            compatible:
              contains:
                const: sony,icx429akl
    then:
      properties:
        ccdcap,first-row:
          maximum: 44
        ccdcap,first-column:
          minimum: 3
          maximum: 57
        ccdcap,substrate-microvolt:
          minimum: 6000000
          maximum: 14000000

unevaluatedProperties: false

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
            vdd-supply = <&ccd_5v>;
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
