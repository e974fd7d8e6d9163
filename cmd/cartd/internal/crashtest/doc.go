// Package crashtest holds the tests that kill real cartd processes and crash their database. It has no other
// code, and its tests run only on Unix. Start with TestAnsweredWritesSurviveKillsAndCrashes, which the flags
// -kills and -crashes make longer.
package crashtest
