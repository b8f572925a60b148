package store

import "time"

// Every person, animal, place and treatment in this file is an invented sample.

// SampleStaff returns the staff that [Store.Seed] adds, one for each role.
func SampleStaff() []Staff {
	return []Staff{
		{Username: "reception", Name: "Robin Sample", Role: Reception},
		{Username: "vet", Name: "Dr. Vera Example", Role: Veterinarian},
		{Username: "manager", Name: "Morgan Mockup", Role: Manager},
	}
}

const sampleVets = `
	INSERT INTO vets (id, name) VALUES
		(1, 'Dr. Vera Example'), (2, 'Dr. Felix Fictional'), (3, 'Dr. Ida Invented'),
		(4, 'Dr. Paul Pretend'), (5, 'Dr. Nora Notional'), (6, 'Dr. Sam Standin');
	INSERT INTO specialties (vet_id, code) VALUES
		(1, 'surgery'), (1, 'radiology'), (2, 'dentistry'), (3, 'exotics'), (3, 'dermatology'),
		(4, 'cardiology'), (5, 'surgery'), (5, 'dentistry')`

var sampleOwners = []struct {
	name, mailbox, city string
	pets                []Animal
}{
	{"Alice Example", "alice", "Sampleton", []Animal{{"Biscuit", "dog", "2019-04-12"}, {"Marmalade", "cat", "2021-09-03"}}},
	{"Ben Placeholder", "ben", "Mockford", []Animal{{"Clover", "rabbit", "2023-02-20"}}},
	{"Carla Specimen", "carla", "Sampleton", []Animal{{"Pixel", "cat", "2017-11-30"}, {"Mango", "bird", "2022-06-15"}}},
	{"Dev Dummy", "dev", "Testbury", []Animal{{"Waffles", "dog", "2020-01-08"}}},
	{"Erika Mustermann", "erika", "Musterstadt", []Animal{{"Krümel", "rabbit", "2022-03-27"}, {"Brezel", "dog", "2016-08-19"}}},
	{"Finn Fictional", "finn", "Mockford", []Animal{{"Sir Shellby", "other", ""}}},
	{"Greta Beispiel", "greta", "Musterstadt", []Animal{{"Flocke", "cat", "2024-05-01"}}},
	{"Hugo Madeup", "hugo", "Testbury", []Animal{{"Kiwi", "bird", "2021-12-24"}}},
	{"Iris Imaginary", "iris", "Sampleton", []Animal{{"Noodle", "dog", "2023-07-07"}}},
	{"Jörg Übungsfall", "joerg", "Musterstadt", []Animal{{"Socke", "cat", "2015-10-10"}}},
	{"Kit Template", "kit", "Mockford", nil},
	{"Lorem Ipsum", "lorem", "Testbury", []Animal{{"Dolor", "rabbit", "2024-01-16"}}},
	{"Mia Makebelieve", "mia", "Sampleton", []Animal{{"Pepper", "dog", "2018-05-22"}}},
	{"Noah Nobody", "noah", "Mockford", []Animal{{"Ghost", "cat", ""}}},
	{"Olive Onpaper", "olive", "Testbury", []Animal{{"Pip", "bird", "2023-09-09"}}},
	{"Pat Prototype", "pat", "Sampleton", []Animal{{"Beta", "dog", "2024-03-14"}}},
	{"김예시", "yesi", "보기시", []Animal{{"나비", "cat", "2020-10-02"}}},
	{"이견본", "gyeonbon", "보기시", []Animal{{"바둑이", "dog", "2019-12-05"}}},
}

var consultation = Item{"Consultation", 1, 4500}

var sampleVisits = []struct {
	pet           string
	vet           int64
	daysAgo       int
	clock         time.Duration
	reason, notes string
	items         []Item
}{
	{"Biscuit", 1, 1, 15*time.Hour + 30*time.Minute, "Limping after a walk",
		"A thorn in the left front paw, now removed. Short walks for a week.",
		[]Item{consultation, {"X-ray", 2, 3850}, {"Bandage", 1, 620}}},
	{"Clover", 2, 1, 11 * time.Hour, "Dental check", "Front teeth trimmed. More hay, fewer treats.",
		[]Item{consultation, {"Tooth trim", 1, 2800}}},
	{"Pixel", 4, 2, 14*time.Hour + 15*time.Minute, "Heart murmur follow-up", "No change since the last scan.",
		[]Item{consultation, {"Ultrasound", 1, 9500}}},
	{"Kiwi", 3, 2, 9*time.Hour + 45*time.Minute, "Losing feathers", "An ordinary moult.", []Item{consultation}},
	{"Waffles", 6, 3, 16 * time.Hour, "Yearly vaccination", "", []Item{{"Vaccine", 1, 3900}, {"Worming tablet", 3, 450}}},
	{"Sir Shellby", 3, 4, 10*time.Hour + 30*time.Minute, "Weigh-in before winter", "Fit to hibernate.",
		[]Item{{"Short consultation", 1, 2500}}},
	{"나비", 5, 6, 13 * time.Hour, "Teeth cleaning", "", []Item{{"Anaesthesia", 1, 8000}, {"Scale and polish", 1, 11000}}},
	{"Brezel", 3, 9, 10 * time.Hour, "Itchy ears", "Drops twice a day for ten days.", []Item{consultation, {"Ear drops", 1, 1790}}},
	{"Marmalade", 6, 21, 12 * time.Hour, "Microchip", "", []Item{{"Microchip", 1, 3200}}},
	{"Biscuit", 6, 140, 9 * time.Hour, "Yearly vaccination", "", []Item{{"Vaccine", 1, 3900}}},
}
