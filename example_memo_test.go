package mvc_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
)

type tariffKey struct{}

// tariffOf looks the tariff up once in a request, however many ask for it.
func tariffOf(x *mvc.Exchange) (string, error) {
	return mvc.Memo(x, tariffKey{}, func() (string, error) {
		fmt.Println("looking the tariff up")
		return "night", nil
	})
}

type TariffLog struct{}

func (TariffLog) PreHandle(x *mvc.Exchange) (bool, error) {
	tariff, err := tariffOf(x)
	fmt.Println("the interceptor sees", tariff)
	return true, err
}

type Meters struct {
	mvc.RestController

	_ mvc.Get `path:"/tariff" handler:"Show"`
}

func (*Meters) Show(x *mvc.Exchange) (string, error) { return tariffOf(x) }

func ExampleMemo() {
	w := httptest.NewRecorder()
	exampleAppOf(TariffLog{}, &Meters{}).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/tariff", nil))
	fmt.Println("the client gets", w.Body)
	// Output:
	// looking the tariff up
	// the interceptor sees night
	// the client gets night
}
