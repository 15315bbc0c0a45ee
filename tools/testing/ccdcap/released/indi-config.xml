<INDIDriver>
<newSwitchVector device='ccdcap CCD' name='DEBUG'>
  <oneSwitch name='ENABLE'>
      Off
  </oneSwitch>
  <oneSwitch name='DISABLE'>
      On
  </oneSwitch>
</newSwitchVector>
<newNumberVector device='ccdcap CCD' name='POLLING_PERIOD'>
  <oneNumber name='PERIOD_MS'>
      1000
  </oneNumber>
</newNumberVector>
<newSwitchVector device='ccdcap CCD' name='DEBUG_LEVEL'>
  <oneSwitch name='DBG_ERROR'>
      On
  </oneSwitch>
  <oneSwitch name='DBG_WARNING'>
      On
  </oneSwitch>
  <oneSwitch name='DBG_SESSION'>
      On
  </oneSwitch>
  <oneSwitch name='DBG_DEBUG'>
      Off
  </oneSwitch>
</newSwitchVector>
<newSwitchVector device='ccdcap CCD' name='LOGGING_LEVEL'>
  <oneSwitch name='LOG_ERROR'>
      On
  </oneSwitch>
  <oneSwitch name='LOG_WARNING'>
      On
  </oneSwitch>
  <oneSwitch name='LOG_SESSION'>
      On
  </oneSwitch>
  <oneSwitch name='LOG_DEBUG'>
      Off
  </oneSwitch>
</newSwitchVector>
<newSwitchVector device='ccdcap CCD' name='LOG_OUTPUT'>
  <oneSwitch name='CLIENT_DEBUG'>
      On
  </oneSwitch>
  <oneSwitch name='FILE_DEBUG'>
      Off
  </oneSwitch>
</newSwitchVector>
<newTextVector device='ccdcap CCD' name='ACTIVE_DEVICES'>
  <oneText name='ACTIVE_TELESCOPE'>
      Telescope Simulator
  </oneText>
  <oneText name='ACTIVE_ROTATOR'>
      Rotator Simulator
  </oneText>
  <oneText name='ACTIVE_FOCUSER'>
      Focuser Simulator
  </oneText>
  <oneText name='ACTIVE_FILTER'>
      CCD Simulator
  </oneText>
  <oneText name='ACTIVE_SKYQUALITY'>
      SQM
  </oneText>
</newTextVector>
<newSwitchVector device='ccdcap CCD' name='UPLOAD_MODE'>
  <oneSwitch name='UPLOAD_CLIENT'>
      Off
  </oneSwitch>
  <oneSwitch name='UPLOAD_LOCAL'>
      Off
  </oneSwitch>
  <oneSwitch name='UPLOAD_BOTH'>
      On
  </oneSwitch>
</newSwitchVector>
<newTextVector device='ccdcap CCD' name='UPLOAD_SETTINGS'>
  <oneText name='UPLOAD_DIR'>
      /out
  </oneText>
  <oneText name='UPLOAD_PREFIX'>
      kept_XXX
  </oneText>
</newTextVector>
<newSwitchVector device='ccdcap CCD' name='CCD_FAST_TOGGLE'>
  <oneSwitch name='INDI_ENABLED'>
      Off
  </oneSwitch>
  <oneSwitch name='INDI_DISABLED'>
      On
  </oneSwitch>
</newSwitchVector>
<newSwitchVector device='ccdcap CCD' name='CCD_COMPRESSION'>
  <oneSwitch name='INDI_ENABLED'>
      Off
  </oneSwitch>
  <oneSwitch name='INDI_DISABLED'>
      On
  </oneSwitch>
</newSwitchVector>
<newSwitchVector device='ccdcap CCD' name='CCD_CAPTURE_FORMAT'>
  <oneSwitch name='INDI_RAW'>
      On
  </oneSwitch>
  <oneSwitch name='INDI_RGB'>
      Off
  </oneSwitch>
</newSwitchVector>
<newSwitchVector device='ccdcap CCD' name='CCD_TRANSFER_FORMAT'>
  <oneSwitch name='FORMAT_FITS'>
      On
  </oneSwitch>
  <oneSwitch name='FORMAT_NATIVE'>
      Off
  </oneSwitch>
</newSwitchVector>
<newNumberVector device='ccdcap CCD' name='CCD_FRAME'>
  <oneNumber name='X'>
      100
  </oneNumber>
  <oneNumber name='Y'>
      200
  </oneNumber>
  <oneNumber name='WIDTH'>
      64
  </oneNumber>
  <oneNumber name='HEIGHT'>
      48
  </oneNumber>
</newNumberVector>
<newNumberVector device='ccdcap CCD' name='CCD_BINNING'>
  <oneNumber name='HOR_BIN'>
      1
  </oneNumber>
  <oneNumber name='VER_BIN'>
      2
  </oneNumber>
</newNumberVector>
<newSwitchVector device='ccdcap CCD' name='CCD_STREAM_ENCODER'>
  <oneSwitch name='RAW'>
      On
  </oneSwitch>
  <oneSwitch name='MJPEG'>
      Off
  </oneSwitch>
</newSwitchVector>
<newTextVector device='ccdcap CCD' name='RECORD_FILE'>
  <oneText name='RECORD_FILE_DIR'>
      /tmp/indi__D_
  </oneText>
  <oneText name='RECORD_FILE_NAME'>
      indi_record__T_
  </oneText>
</newTextVector>
<newNumberVector device='ccdcap CCD' name='RECORD_OPTIONS'>
  <oneNumber name='RECORD_DURATION'>
      1
  </oneNumber>
  <oneNumber name='RECORD_FRAME_TOTAL'>
      7
  </oneNumber>
</newNumberVector>
<newSwitchVector device='ccdcap CCD' name='CCD_STREAM_RECORDER'>
  <oneSwitch name='SER'>
      On
  </oneSwitch>
</newSwitchVector>
<newNumberVector device='ccdcap CCD' name='LIMITS'>
  <oneNumber name='LIMITS_BUFFER_MAX'>
      512
  </oneNumber>
  <oneNumber name='LIMITS_PREVIEW_FPS'>
      10
  </oneNumber>
</newNumberVector>
<newTextVector device='ccdcap CCD' name='DEVICE_PORT'>
  <oneText name='PORT'>
      /dev/video0
  </oneText>
</newTextVector>
<newNumberVector device='ccdcap CCD' name='CCD_GAIN'>
  <oneNumber name='GAIN'>
      20
  </oneNumber>
</newNumberVector>
<newNumberVector device='ccdcap CCD' name='CCD_OFFSET'>
  <oneNumber name='OFFSET'>
      30
  </oneNumber>
</newNumberVector>
<newNumberVector device='ccdcap CCD' name='CCDCAP_WHITE'>
  <oneNumber name='WHITE_RED'>
      0.75
  </oneNumber>
  <oneNumber name='WHITE_BLUE'>
      0.5
  </oneNumber>
</newNumberVector>
<newTextVector device='ccdcap CCD' name='CCDCAP_MATRIX'>
  <oneText name='FILE'>
      
  </oneText>
</newTextVector>
</INDIDriver>
