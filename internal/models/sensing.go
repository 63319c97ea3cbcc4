package models

// sensing is the sensing layer alone.
var sensing = &Model{Name: "sensing", Keys: keys(spectrumKeys, cooperationKeys), Main: []string{"false_alarm", "quiet_time"}}
